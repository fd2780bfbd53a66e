import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

import type { ClosedLoop, HalfResult, JobResult, LoopFigures, ScenarioResult } from '#contract';
import { formatMatrix, routeNames } from '#presentation';

import { type Axes, HeatMap } from '../charts/heat.map.js';
import { PolePlot } from '../charts/pole.plot.js';
import { CopyButton } from '../components/copy.button.js';
import { Choice } from '../components/fields.js';
import { Card, Stat } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Num } from '../components/values.js';
import { axesOf } from './matrix.axes.js';

function Gain({
  name,
  axes,
  half,
}: {
  name: string;
  axes: Axes;
  half: HalfResult | undefined;
}): VNode | null {
  if (!half) return null;
  return (
    <HeatMap
      name={name}
      axes={axes}
      rows={half.gain}
      digits={4}
      tools={<CopyButton label={`Copy ${name} as a MATLAB matrix`} text={() => formatMatrix(half.gain)} />}
    >
      {name} <span class="tag">{routeNames[half.route]}</span>{' '}
      {half.gammaSquared !== undefined && (
        <span class="tag">
          γ² = <Num value={half.gammaSquared} />
        </span>
      )}{' '}
      {half.effortCap !== undefined && (
        <span class="tag">
          effort ≤ <Num value={half.effortCap} />
        </span>
      )}
    </HeatMap>
  );
}

const figures = [
  { title: 'Cost', cell: (loop: LoopFigures) => <Num value={loop.cost} /> },
  { title: 'Effort', cell: (loop: LoopFigures) => <Num value={loop.effort} /> },
  { title: 'Estimation error', cell: (loop: LoopFigures) => <Num value={loop.estimationError} /> },
  {
    title: 'Spectral radius',
    cell: ({ spectralRadius }: LoopFigures) => (
      <>
        {spectralRadius >= 1 && <span class="badge bad">unstable</span>}{' '}
        <Num value={spectralRadius} digits={6} />
      </>
    ),
  },
];

function Figures({ loop }: { loop: ClosedLoop }): VNode {
  return (
    <>
      <dl class="figures">
        {figures.map(({ title, cell }) => (
          <Stat label={title}>{cell(loop)}</Stat>
        ))}
      </dl>
      {loop.vertices && (
        <Table
          label="Vertices"
          rows={loop.vertices}
          limit={4}
          columns={[
            { title: 'Vertex', cell: (_, index) => index + 1 },
            ...figures.map((figure) => ({ ...figure, style: 'number' })),
          ]}
        />
      )}
    </>
  );
}

export function LoopCards({
  result,
  scenario: { control, estimation, closedLoop },
}: {
  result: JobResult;
  scenario: ScenarioResult;
}): VNode | null {
  const poles = { control: [], estimation: [], ...closedLoop?.poles };
  const all = [...poles.control, ...poles.estimation];
  const [zoomed, setZoomed] = useState(all.every(([real]) => real > 0.5));
  if (!control && !estimation) return null;
  const views = [
    [false, 'Unit circle'],
    [true, 'Close up'],
  ] as const;
  return (
    <>
      {all.length > 0 && (
        <Card
          title="Closed-loop poles"
          size="narrow"
          tools={<Choice label="View of the poles" value={zoomed} options={views} onChange={setZoomed} />}
        >
          <PolePlot {...poles} zoomed={zoomed} />
        </Card>
      )}
      <Card
        title="Gains"
        size="wide"
        hint="The gains at the design, and the exact stationary figures of the loop that they close."
      >
        {closedLoop && <Figures loop={closedLoop} />}
        <div class="matrices">
          <Gain name="Controller K" axes={axesOf('K', result)} half={control} />
          <Gain name="Predictor G" axes={axesOf('G', result)} half={estimation} />
        </div>
      </Card>
    </>
  );
}
