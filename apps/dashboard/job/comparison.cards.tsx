import type { ComponentChildren, VNode } from 'preact';

import type { Comparison, Difference, Job, JobResult } from '#contract';
import { costRows, designEntries, relativeChange } from '#presentation';

import { Card, Stat } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Ago, Badge, Change, Num, shortId } from '../components/values.js';
import { href } from '../shell/routes.js';
import { costTitles } from './cost.card.js';

type Pair = readonly [first: Job, second: Job];

const sides = ['First', 'Second'] as const;

interface FiguresProps {
  readonly title: string;
  readonly rowTitle: string;
  readonly jobs: Pair;
  readonly figuresOf: (result: JobResult) => [label: string, value: number][];
  readonly change: (first: number, second: number) => ComponentChildren;
}

/** Every figure that either job has, whether or not they differ in it. */
function Figures({ title, rowTitle, jobs, figuresOf, change }: FiguresProps): VNode | null {
  const [first, second] = jobs.map(({ result }) => new Map(result ? figuresOf(result) : []));
  const labels = [...new Set([...first.keys(), ...second.keys()])];
  if (labels.length === 0) return null;
  return (
    <Card title={title}>
      <Table
        label={title}
        rows={labels}
        columns={[
          { title: rowTitle, style: 'grow', cell: (label) => label },
          ...[first, second].map((figures, side) => ({
            title: sides[side],
            style: 'number',
            cell: (label: string) => <Num value={figures.get(label)} digits={6} />,
          })),
          {
            title: 'Change',
            style: 'number',
            cell: (label) =>
              first.has(label) && second.has(label) && change(first.get(label)!, second.get(label)!),
          },
        ]}
      />
    </Card>
  );
}

function Excerpt({ value }: { value: unknown }): VNode {
  if (value === undefined) return <span class="muted">absent</span>;
  return <code class="excerpt">{typeof value === 'string' ? value : JSON.stringify(value)}</code>;
}

function DocumentCard({ comparison: { document, sameProblem } }: { comparison: Comparison }): VNode {
  return (
    <Card
      title="Document"
      size="full"
      hint={`The jobs solved ${sameProblem ? 'the same problem' : 'different problems'}.`}
    >
      {document.length > 0 && (
        <Table<Difference>
          label="Differences in the document"
          rows={document}
          limit={20}
          columns={[
            { title: 'Where', style: 'mono wrap', cell: (row) => row.pointer || '/' },
            { title: sides[0], style: 'wrap', cell: (row) => <Excerpt value={row.value} /> },
            { title: sides[1], style: 'wrap', cell: (row) => <Excerpt value={row.other} /> },
          ]}
        />
      )}
    </Card>
  );
}

export function ComparisonCards({ comparison, jobs }: { comparison: Comparison; jobs: Pair }): VNode {
  const parts = jobs.flatMap(({ result }) => (result ? costRows(result).map(({ part }) => part) : []));
  const costs = (Object.keys(costTitles) as typeof parts).filter((part) => parts.includes(part));
  return (
    <>
      <dl class="stats compared">
        {jobs.map((job, side) => (
          <Stat
            label={sides[side]}
            note={
              <>
                <Badge status={job.status} /> <span class="mono">{shortId(job.id)}</span>,{' '}
                <Ago time={job.createdAt} />
              </>
            }
          >
            <a href={href(['jobs', job.id])}>{job.name || 'Unnamed job'}</a>
          </Stat>
        ))}
      </dl>
      <div class="cards">
        <Figures
          title="Design"
          rowTitle="Parameter"
          jobs={jobs}
          figuresOf={({ design }) => designEntries(design)}
          change={(first, second) => <Num value={second - first} digits={3} />}
        />
        <Figures
          title="Cost"
          rowTitle="Part"
          jobs={jobs}
          figuresOf={({ cost }) => costs.map((part) => [costTitles[part], cost[part]])}
          change={(first, second) => <Change fraction={relativeChange(first, second)} />}
        />
        <DocumentCard comparison={comparison} />
      </div>
    </>
  );
}
