import type { VNode } from 'preact';

import type { ConstraintResult, JobResult } from '#contract';
import { boundNotes, constraintRows, designEntries, type ParameterRow, parameterRows } from '#presentation';

import { Legend } from '../charts/legend.js';
import { baselineColour, designColour } from '../charts/palette.js';
import { Card } from '../components/layout.js';
import { type Column, Table } from '../components/table.js';
import { Num } from '../components/values.js';

/** The parameter's box, with the move from the baseline to the design. */
function Box({ row: { min, max, baseline, design } }: { row: ParameterRow }): VNode | null {
  if (min === null || max === null || min === max) return null;
  const [from, to] = [baseline, design].map(
    (value) => 100 * Math.min(Math.max((value - min) / (max - min), 0), 1),
  );
  return (
    <div class="box">
      <Num value={min} digits={4} />
      <div class="track" aria-hidden="true">
        <span class="move" style={{ left: `${Math.min(from, to)}%`, width: `${Math.abs(to - from)}%` }} />
        <span class="from" style={{ left: `${from}%` }} />
        <span class="to" style={{ left: `${to}%` }} />
      </div>
      <Num value={max} digits={4} />
    </div>
  );
}

const constraintColumns: Column<ConstraintResult>[] = [
  { title: 'Constraint', style: 'grow mono', cell: (row) => row.text },
  {
    title: 'State',
    cell: (row) => <span class={`badge ${row.active ? 'warn' : ''}`}>{row.active ? 'active' : 'slack'}</span>,
  },
  { title: 'Left − right', style: 'number optional', cell: (row) => <Num value={row.value} digits={3} /> },
  { title: 'Multiplier', style: 'number', cell: (row) => <Num value={row.multiplier} digits={4} /> },
];

export function DesignCard({ result, searched }: { result: JobResult; searched: boolean }): VNode | null {
  const rows = parameterRows(result);
  if (rows.length === 0) return null;
  const marks = [
    { label: 'baseline', colour: baselineColour, shape: 'ring' },
    { label: 'design', colour: designColour, shape: 'dot' },
  ] as const;
  return (
    <Card title="Design" size="wide" tools={searched && <Legend entries={marks} />}>
      <Table
        label="Parameters"
        rows={rows}
        columns={[
          {
            title: 'Parameter',
            cell: (row) => (
              <>
                {row.label}{' '}
                {row.bound && (
                  <span class={`tag ${row.bound === 'fixed' ? '' : 'warn'}`}>{boundNotes[row.bound]}</span>
                )}
              </>
            ),
          },
          searched && {
            title: 'Baseline',
            style: 'number muted',
            cell: (row) => <Num value={row.baseline} />,
          },
          {
            title: searched ? 'Design' : 'Value',
            style: 'number strong',
            cell: (row) => <Num value={row.design} />,
          },
          { title: 'Bounds', style: 'grow', cell: (row) => <Box row={row} /> },
          {
            title: result.gradientKind === 'exact' ? 'Gradient' : 'Subgradient',
            style: `number ${searched ? 'muted optional' : ''}`,
            cell: (row) => <Num value={row.gradient} digits={searched ? 2 : 6} />,
          },
        ]}
      />
      {result.constraints.length > 0 && (
        <Table
          label="Constraints"
          rows={constraintRows(result).toSorted((a, b) => Number(b.active) - Number(a.active))}
          columns={constraintColumns}
          limit={6}
        />
      )}
    </Card>
  );
}

export function GradientCheckCard({ result: { gradientCheck } }: { result: JobResult }): VNode | null {
  if (!gradientCheck) return null;
  const differences = new Map(designEntries(gradientCheck.finiteDifference));
  return (
    <Card
      title="Gradient check"
      hint={
        <>
          At the baseline. The relative error is <Num value={gradientCheck.relativeError} digits={2} />.
        </>
      }
    >
      <Table
        label="Gradient check"
        rows={designEntries(gradientCheck.analytic)}
        columns={[
          { title: 'Parameter', cell: ([label]) => label },
          { title: 'From the duals', style: 'number', cell: ([, value]) => <Num value={value} digits={8} /> },
          {
            title: 'By differences',
            style: 'number',
            cell: ([label]) => <Num value={differences.get(label)} digits={8} />,
          },
        ]}
      />
    </Card>
  );
}
