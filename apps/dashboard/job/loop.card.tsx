import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

import type { HalfResult, LoopFigures, ScenarioResult } from '#contract';

import { HeatMap } from '../charts/heat.map.js';
import { PolePlot } from '../charts/pole.plot.js';
import { Choice } from '../components/fields.js';
import { Card } from '../components/layout.js';
import { Table } from '../components/table.js';
import { Num } from '../components/values.js';

const routeNames = { riccati: 'Riccati', sdp: 'SDP' };

function Gain({ name, half }: { name: string; half: HalfResult | undefined }): VNode | null {
  if (!half) return null;
  return (
    <HeatMap name={name} rows={half.gain}>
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

function Figures({ loops }: { loops: readonly LoopFigures[] }): VNode {
  return (
    <Table
      label="Closed-loop figures"
      rows={loops}
      limit={5}
      columns={[
        loops.length > 1 && {
          title: 'Plant',
          cell: (_, index) => (index === 0 ? 'base' : `vertex ${index}`),
        },
        { title: 'Cost', style: 'number', cell: (row) => <Num value={row.cost} /> },
        { title: 'Effort', style: 'number', cell: (row) => <Num value={row.effort} /> },
        { title: 'Estimation error', style: 'number', cell: (row) => <Num value={row.estimationError} /> },
        {
          title: 'Spectral radius',
          style: 'number',
          cell: (row) => (
            <>
              {row.spectralRadius >= 1 && <span class="badge bad">unstable</span>}{' '}
              <Num value={row.spectralRadius} digits={6} />
            </>
          ),
        },
      ]}
    />
  );
}

export function LoopCards({
  scenario: { control, estimation, closedLoop },
}: {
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
      <Card title="Gains" size="wide" hint="With the exact stationary figures of the loop that they close.">
        {closedLoop && <Figures loops={[closedLoop, ...(closedLoop.vertices ?? [])]} />}
        <div class="matrices">
          <Gain name="Controller K" half={control} />
          <Gain name="Predictor G" half={estimation} />
        </div>
      </Card>
    </>
  );
}
