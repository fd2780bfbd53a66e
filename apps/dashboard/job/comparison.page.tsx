import type { VNode } from 'preact';

import type { Comparison, Difference } from '#contract';
import { unwrap } from '#contract/client';
import { relativeChange } from '#presentation';

import { formValues } from '../components/fields.js';
import { Card, PageHeader } from '../components/layout.js';
import { Empty, Loaded } from '../components/states.js';
import { Table } from '../components/table.js';
import { Ago, Badge, Change, JobLink, Num, shortId } from '../components/values.js';
import { useResource } from '../hooks/resource.hook.js';
import { href, navigate } from '../shell/routes.js';
import { client } from '../shell/service.js';

function Side({ value }: { value: unknown }): VNode {
  if (value === undefined) return <span class="muted">absent</span>;
  if (typeof value === 'number') return <Num value={value} digits={7} />;
  return <code class="excerpt">{typeof value === 'string' ? value : JSON.stringify(value)}</code>;
}

const parts = { design: 'Design', cost: 'Cost', document: 'Document' };

function Differences({ comparison, part }: { comparison: Comparison; part: keyof typeof parts }): VNode {
  const rows = comparison[part];
  const side = part === 'document' ? 'wrap' : 'number';
  const change = ({ value, other, change }: Difference): VNode | false =>
    change !== undefined &&
    (part === 'cost' ? (
      <Change fraction={relativeChange(value as number, other as number)} />
    ) : (
      <Num value={change} digits={3} />
    ));
  return (
    <Card title={parts[part]} size={part === 'document' ? 'full' : 'half'}>
      {rows.length === 0 ? (
        <p class="muted">No difference.</p>
      ) : (
        <Table
          label={`Differences in the ${part}`}
          rows={rows}
          limit={20}
          columns={[
            { title: 'Where', style: 'mono', cell: (row) => row.pointer || '/' },
            { title: shortId(comparison.id), style: side, cell: (row) => <Side value={row.value} /> },
            { title: shortId(comparison.other), style: side, cell: (row) => <Side value={row.other} /> },
            { title: 'Change', style: 'number', cell: change },
          ]}
        />
      )}
    </Card>
  );
}

function Compared({ id, other }: { id: string; other: string }): VNode {
  const params = { path: { id, other } };
  const resource = useResource(other, (signal) =>
    unwrap(client.GET('/v1/jobs/{id}/comparison/{other}', { params, signal })),
  );
  return (
    <Loaded resource={resource}>
      {(comparison) => (
        <>
          <div class={`notice ${comparison.sameProblem ? 'good' : ''}`}>
            <p>
              <JobLink id={id} /> and <JobLink id={other} /> solved{' '}
              {comparison.sameProblem ? 'the same problem' : 'different problems'}.
            </p>
          </div>
          <div class="cards">
            {(Object.keys(parts) as (keyof typeof parts)[]).map((part) => (
              <Differences comparison={comparison} part={part} />
            ))}
          </div>
        </>
      )}
    </Loaded>
  );
}

function Candidates({ id }: { id: string }): VNode {
  const params = { query: { results: false, limit: 50 } };
  const recent = useResource(id, (signal) => unwrap(client.GET('/v1/jobs', { params, signal })));
  return (
    <Loaded resource={recent}>
      {({ items }) => {
        const others = items.filter((job) => job.id !== id);
        return (
          <div class="card list">
            {others.length === 0 ? (
              <Empty title="There is no other job to compare with" />
            ) : (
              <Table
                label="Recent jobs"
                rows={others}
                columns={[
                  {
                    title: 'Compare with',
                    style: 'grow',
                    cell: (job) => (
                      <a class="strong" href={href(['jobs', id, 'comparison'], { with: job.id })}>
                        {job.name || 'Unnamed job'}
                      </a>
                    ),
                  },
                  { title: 'Status', cell: (job) => <Badge status={job.status} /> },
                  {
                    title: 'Best cost',
                    style: 'number',
                    cell: (job) => <Num value={job.progress.best?.cost.total} />,
                  },
                  {
                    title: 'Created',
                    style: 'number optional muted',
                    cell: (job) => <Ago time={job.createdAt} />,
                  },
                ]}
              />
            )}
          </div>
        );
      }}
    </Loaded>
  );
}

export function ComparisonPage({ id, other }: { id: string; other: string | null }): VNode {
  const choice = other ? (
    <a class="button" href={href(['jobs', id, 'comparison'])}>
      Choose another job
    </a>
  ) : (
    <form
      class="actions"
      onSubmit={(event) => navigate(['jobs', id, 'comparison'], { with: formValues(event).other.trim() })}
    >
      <input name="other" required aria-label="The other job's id" placeholder="Or paste a job's id" />
      <button>Compare</button>
    </form>
  );
  return (
    <>
      <PageHeader title="Comparison" parent={[`Job ${shortId(id)}`, 'jobs', id]} actions={choice} />
      {other ? <Compared id={id} other={other} /> : <Candidates id={id} />}
    </>
  );
}
