import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

import type { JobResult, Multiplier, Plan, Simulated, Trace, ValidationReport } from '#contract';
import { count, formatEstimate, relativeChange } from '#presentation';

import { Legend } from '../charts/legend.js';
import type { LineChartProps } from '../charts/line.chart.js';
import type { Series } from '../charts/line.options.js';
import { baselineColour, designColour } from '../charts/palette.js';
import { SmallMultiples } from '../charts/small.multiples.js';
import { Choice } from '../components/fields.js';
import { Card } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Change, typeset } from '../components/values.js';

type Group = 'states' | 'inputs';

function Signals({ states, inputs, children }: Record<Group, LineChartProps[]> & { children: VNode }): VNode {
  const [group, setGroup] = useState<Group>('states');
  const options = [
    ['states', 'States'] as const,
    ...(inputs.length > 0 ? [['inputs', 'Inputs'] as const] : []),
  ];
  return (
    <>
      <div class="toolbar">
        {children}
        <Choice<Group> label="Signals" value={group} options={options} onChange={setGroup} />
      </div>
      <SmallMultiples
        charts={group === 'states' ? states : inputs.map((chart) => ({ ...chart, stepped: true }))}
      />
    </>
  );
}

const limits = { 'input-bound': 'An input bound', constraint: 'A constraint' };

/** A limit that has a price at some step is active there. */
function activeLimits(multipliers: readonly Multiplier[]): string[] {
  return Object.entries(limits).flatMap(([limit, title]) => {
    const priced = multipliers.filter(
      ({ name, value }) => name === limit && [value].flat(2).some((price) => Math.abs(price) > 1e-9),
    );
    return priced.length > 0
      ? `${title} is active at ${priced.length > 1 ? 'steps' : 'step'} ${priced.map(({ step }) => step).join(', ')}.`
      : [];
  });
}

export function PlanCard({
  result,
  plan,
  multipliers = [],
}: {
  result: JobResult;
  plan: Plan;
  multipliers?: readonly Multiplier[];
}): VNode {
  const column = (rows: number[][], index: number): number[] => rows.map((row) => row[index]);
  const line = { label: 'planned', colour: designColour };
  const states = (plan.means[0] ?? []).map((_, index) => {
    const values = column(plan.means, index);
    const edge = (side: number): number[] =>
      values.map((mean, step) => mean + 2 * side * Math.sqrt(Math.max(plan.variances[step][index], 0)));
    return {
      title: result.stateNames[index],
      xLabel: 'step',
      series: [{ ...line, values, band: [edge(-1), edge(1)] as const }],
    };
  });
  const inputs = (plan.inputs[0] ?? []).map((_, index) => ({
    title: result.inputNames[index],
    xLabel: 'step',
    series: [{ ...line, values: column(plan.inputs, index) }],
  }));
  return (
    <Card
      title="Plan"
      size="full"
      hint={`What the controller plans from the prior, over ${count(plan.inputs.length, 'step')}. ${activeLimits(multipliers).join(' ')}`}
    >
      <Signals states={states} inputs={inputs}>
        <Legend entries={[{ label: 'mean, with two standard deviations shaded', colour: designColour }]} />
      </Signals>
    </Card>
  );
}

const sides = [
  { label: 'baseline', colour: baselineColour },
  { label: 'design', colour: designColour },
] as const;

function traceCharts(
  report: ValidationReport,
  pick: (traces: NonNullable<Simulated['traces']>) => Trace[],
): LineChartProps[] {
  const tracesOf = (side: Simulated | null): Trace[] => (side?.traces ? pick(side.traces) : []);
  // A side whose every run diverged has no traces.
  const named = [report.design, report.baseline].map(tracesOf).find((traces) => traces.length > 0) ?? [];
  const stride = (report.design.traces ?? report.baseline?.traces)?.stepStride ?? 1;
  return named.map(({ name, mean }, index) => ({
    title: name,
    xLabel: 'step',
    x: mean.map((_, entry) => stride * entry),
    series: sides.flatMap((side): Series[] => {
      const trace = tracesOf(report[side.label])[index];
      return trace ? [{ ...side, values: trace.mean, band: [trace.p5, trace.p95] }] : [];
    }),
  }));
}

function Estimates({ report: { baseline, design, difference } }: { report: ValidationReport }): VNode {
  const rows = [
    ['Cost', 'cost'],
    ['Estimation error', 'estimationError'],
  ] as const;
  const estimate =
    (side: Simulated | null) =>
    ([, key]: (typeof rows)[number]) =>
      typeset(formatEstimate(side?.[key]));
  return (
    <Table
      label="Simulated means"
      rows={rows}
      columns={[
        { title: 'Mean ± standard error', style: 'grow', cell: ([title]) => title },
        { title: 'Baseline', style: 'number muted', cell: estimate(baseline) },
        { title: 'Design', style: 'number strong', cell: estimate(design) },
        { title: 'Paired difference', style: 'number optional', cell: estimate(difference) },
        {
          title: 'Change',
          style: 'number',
          cell: ([, key]) =>
            design[key].mean !== null && (
              <Change fraction={relativeChange(baseline?.[key].mean, design[key].mean)} />
            ),
        },
      ]}
    />
  );
}

export function ValidationCard({ report }: { report: ValidationReport }): VNode {
  const losses = sides.flatMap(({ label }) =>
    report[label]?.diverged ? ` ${count(report[label].diverged, 'run')} of the ${label} diverged.` : [],
  );
  const states = traceCharts(report, (traces) => [
    { ...traces.estimationError, name: 'Estimation error' },
    ...traces.states,
  ]);
  return (
    <Card
      title="Simulation"
      size="full"
      hint={`${report.trajectories} runs of ${count(report.steps, 'step')} on the true plant. Bands span the 5th to the 95th percentile.${losses.join('')}`}
    >
      <Estimates report={report} />
      {states.length > 0 && (
        <Signals states={states} inputs={traceCharts(report, (traces) => traces.inputs)}>
          <Legend entries={sides.filter(({ label }) => report[label])} />
        </Signals>
      )}
    </Card>
  );
}
