import type { VNode } from 'preact';

import type { Job, JobResult, Start } from '#contract';
import { relativeChange } from '#presentation';

import { Swatch } from '../charts/legend.js';
import { Card } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Badge, Change, DesignLine, Num } from '../components/values.js';
import { startColour } from './search.cards.js';

const mostListed = 5;
const mostStarts = 6;

function listed(starts: readonly number[]): string {
  return starts.length > mostListed ? `${starts.length} starts` : starts.join(', ');
}

export function MinimaCard({ result: { minima } }: { result: JobResult }): VNode | null {
  if (minima.length === 0) return null;
  const hint =
    minima.length > 1
      ? 'The starts ended in different places. More starts may find a better one.'
      : 'Where the starts ended.';
  return (
    <Card title="Distinct minima" size={minima.length > 1 ? 'full' : 'narrow'} hint={hint}>
      <Table
        label="Distinct minima"
        rows={minima}
        limit={6}
        columns={[
          { title: 'Cost', style: 'number strong', cell: (row) => <Num value={row.total} digits={6} /> },
          minima.length > 1 && {
            title: 'Above best',
            style: 'number',
            cell: (row, rank) => rank > 0 && <Change fraction={relativeChange(minima[0].total, row.total)} />,
          },
          {
            title: 'Starts',
            style: 'wrap',
            cell: ({ starts }) => <span title={starts.join(', ')}>{listed(starts)}</span>,
          },
          {
            title: 'Design',
            style: 'grow',
            cell: (row) => <DesignLine design={row.design} most={minima.length > 1 ? 6 : 8} />,
          },
        ]}
      />
    </Card>
  );
}

export function StartsCard({ job, starts }: { job: Job; starts: readonly Start[] }): VNode | null {
  if (starts.length === 0) return null;
  const failed = starts.some((start) => start.error);
  // Of a list too long to show whole, the design's start and those under way matter most.
  const leads = ({ start, status }: Start): number =>
    Number(status === 'running' || start === job.result?.source.start);
  const rows = starts.length > mostStarts ? starts.toSorted((a, b) => leads(b) - leads(a)) : starts;
  return (
    <Card title="Starts" size="wide">
      <Table
        label="Starts"
        rows={rows}
        limit={mostStarts}
        rowKey={({ start }) => start}
        columns={[
          {
            title: 'Start',
            cell: ({ start, purpose }) => (
              <span title={purpose}>
                <Swatch colour={startColour(start, job)} /> {start}
              </span>
            ),
          },
          { title: 'Outcome', cell: (row) => <Badge status={row.termination ?? row.status} /> },
          { title: 'Cost', style: 'number', cell: (row) => <Num value={row.end?.cost.total} digits={6} /> },
          { title: 'Iterations', style: 'number', cell: (row) => row.iterations },
          { title: 'Solves', style: 'number optional', cell: (row) => row.evaluations },
          starts.some((row) => row.attempts > 1) && {
            title: 'Attempts',
            style: 'number',
            cell: (row) => row.attempts,
          },
          {
            title: failed ? 'Note' : 'Purpose',
            style: `grow muted ${failed ? '' : 'optional'}`,
            cell: (row) => row.error?.message ?? row.purpose,
          },
        ]}
      />
    </Card>
  );
}
