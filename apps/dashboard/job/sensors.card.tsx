import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

import type { FrontierPoint, SensorResult } from '#contract';
import { count, relativeChange } from '#presentation';

import { Legend } from '../charts/legend.js';
import { LineChart } from '../charts/line.chart.js';
import { baselineColour, designColour } from '../charts/palette.js';
import { Choice } from '../components/fields.js';
import { Card } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Change, Num } from '../components/values.js';

const measures = {
  'Total cost': (point: FrontierPoint) => point?.cost.total ?? null,
  'Estimation error': (point: FrontierPoint) => point?.estimationError ?? null,
};
type Measure = keyof typeof measures;

function Frontier({
  frontier,
  measure,
}: {
  frontier: NonNullable<SensorResult['frontier']>;
  measure: Measure;
}): VNode {
  const rows = frontier.toSorted((a, b) => a.count - b.count);
  const valueOf = measures[measure];
  const series = [
    { label: 'pruned only', colour: baselineColour, values: rows.map((row) => valueOf(row.pruned)) },
    { label: 'co-designed', colour: designColour, values: rows.map((row) => valueOf(row.codesigned)) },
  ];
  const figure = (point: FrontierPoint): VNode =>
    point ? <Num value={valueOf(point)} /> : <span class="muted">infeasible</span>;
  return (
    <div class="split">
      <div>
        <LineChart
          title={`Sensor frontier: ${measure}`}
          xLabel="sensors"
          x={rows.map((row) => row.count)}
          series={series}
          points
          height={220}
        />
        <Legend entries={series} />
      </div>
      <div>
        <Table
          label="Sensor frontier"
          rows={rows}
          limit={8}
          columns={[
            { title: 'Count', style: 'number', cell: (row) => row.count },
            { title: 'Pruned', style: 'number muted', cell: (row) => figure(row.pruned) },
            { title: 'Co-designed', style: 'number', cell: (row) => figure(row.codesigned) },
            {
              title: 'Change',
              style: 'number',
              cell: (row) =>
                row.codesigned && (
                  <Change fraction={relativeChange(valueOf(row.pruned), valueOf(row.codesigned)!)} />
                ),
            },
            { title: 'Sensors', style: 'grow muted', cell: (row) => row.selected.join(', ') },
          ]}
        />
      </div>
    </div>
  );
}

export function SensorsCard({
  sensors: { selected, gains, relaxedCost, frontier = [] },
}: {
  sensors: SensorResult;
}): VNode {
  const [measure, setMeasure] = useState<Measure>('Total cost');
  // Only the relaxed gains say how many candidates there were.
  const shown = gains?.map((_, index) => index + 1) ?? selected;
  const options = (Object.keys(measures) as Measure[]).map((name) => [name, name] as const);
  return (
    <Card
      title="Sensors"
      size="full"
      hint={
        <>
          The design fits {count(selected.length, 'sensor')}.
          {relaxedCost !== undefined && (
            <>
              {' '}
              The gains are those of the relaxed problem, which costs <Num value={relaxedCost} />.
            </>
          )}
        </>
      }
      tools={
        frontier.length > 0 && (
          <Choice label="Frontier measure" value={measure} options={options} onChange={setMeasure} />
        )
      }
    >
      <ul class="sensors">
        {shown.map((sensor) => {
          const fitted = selected.includes(sensor);
          return (
            <li
              class={fitted ? 'fitted' : ''}
              aria-label={`Sensor ${sensor} is ${fitted ? 'fitted' : 'left out'}`}
            >
              <strong>y({sensor})</strong>{' '}
              {gains && (
                <div>
                  gain <Num value={gains[sensor - 1]} digits={2} />
                </div>
              )}
            </li>
          );
        })}
      </ul>
      {frontier.length > 0 && <Frontier frontier={frontier} measure={measure} />}
    </Card>
  );
}
