import type { VNode } from 'preact';

import type { Cost, JobResult } from '#contract';
import { costRows, formatNumber } from '#presentation';

import { Swatch } from '../charts/legend.js';
import { seriesColour } from '../charts/palette.js';
import { Card } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Change, Num } from '../components/values.js';

const colours = { design: seriesColour(2), control: seriesColour(0), estimation: seriesColour(1) };
const parts = ['design', 'control', 'estimation'] as const;
export const costTitles = {
  design: 'Design cost',
  control: 'Control',
  estimation: 'Estimation',
  total: 'Total',
};

/** A negative part, such as a design that earns, has no length. The table gives it. */
const lengthOf = (cost: Cost): number => parts.reduce((sum, part) => sum + Math.max(cost[part], 0), 0);

function Bar({ title, cost, longest }: { title: string; cost: Cost; longest: number }): VNode {
  return (
    <>
      <span class="muted">{title}</span>
      <div class="stack">
        {parts
          .filter((part) => cost[part] > 0)
          .map((part) => (
            <span
              title={`${costTitles[part]}: ${formatNumber(cost[part])}`}
              style={{ width: `${(100 * cost[part]) / longest}%`, background: `var(${colours[part]})` }}
            />
          ))}
      </div>
    </>
  );
}

export function CostCard({ result, searched }: { result: JobResult; searched: boolean }): VNode {
  const baseline = searched ? result.baseline.cost : null;
  const longest = Math.max(lengthOf(result.cost), baseline ? lengthOf(baseline) : 0);
  return (
    <Card title="Cost" size="narrow">
      <div class="stacks" aria-hidden="true">
        {baseline && <Bar title="Baseline" cost={baseline} longest={longest} />}
        <Bar title="Design" cost={result.cost} longest={longest} />
      </div>
      <Table
        label="Cost"
        rows={costRows(result)}
        rowStyle={(row) => row.part === 'total' && 'strong'}
        columns={[
          {
            title: 'Part',
            cell: ({ part }) => (
              <>
                {part !== 'total' && <Swatch colour={colours[part]} />} {costTitles[part]}
              </>
            ),
          },
          baseline !== null && {
            title: 'Baseline',
            style: 'number muted',
            cell: (row) => <Num value={row.baseline} digits={4} />,
          },
          {
            title: searched ? 'Design' : 'Value',
            style: 'number',
            cell: (row) => <Num value={row.design} digits={searched ? 4 : 6} />,
          },
          baseline !== null && {
            title: 'Change',
            style: 'number',
            cell: (row) => <Change fraction={row.change} />,
          },
        ]}
      />
    </Card>
  );
}
