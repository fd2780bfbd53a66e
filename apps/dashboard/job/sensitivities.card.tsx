import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

import type { DualPart, Duals, JobResult } from '#contract';

import { HeatMap } from '../charts/heat.map.js';
import { Legend } from '../charts/legend.js';
import { Choice } from '../components/fields.js';
import { Card } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { Num } from '../components/values.js';
import type { Resource } from '../hooks/resource.hook.js';
import { axesOf } from './matrix.axes.js';

const parts = [
  ['control', 'Control'],
  ['estimation', 'Estimation'],
  ['plan', 'Plan'],
] as const;
const rankOf = (name: string): number => 'ABCQRNWV'.indexOf(name);
const signs = [
  { label: 'raising the entry lowers the cost', colour: '--negative', shape: 'dot' },
  { label: 'raising it raises the cost', colour: '--positive', shape: 'dot' },
] as const;

function Part({ part, result }: { part: DualPart; result: JobResult }): VNode {
  // A vertex's matrices are named like `vertex1.A`. The base plant is vertex 0, and has no prefix.
  const all = Object.entries(part.sensitivities).map(([key, rows]) => {
    const [, vertex = 0, name] = /^(?:vertex(\d+)\.)?(.*)/.exec(key)!;
    return { vertex: Number(vertex), name, rows };
  });
  const plants = [...new Set(all.map(({ vertex }) => vertex))].map(
    (vertex) => [vertex, vertex === 0 ? 'Base plant' : `Vertex ${vertex}`] as const,
  );
  const [plant, setPlant] = useState(0);
  const matrices = all
    .filter(({ vertex }) => vertex === plant)
    .sort((a, b) => rankOf(a.name) - rankOf(b.name));
  const prices = part.multipliers.filter(
    ({ name, value }) => name === 'effort-cap' && typeof value === 'number',
  );
  return (
    <>
      {plants.length > 1 && (
        <div>
          <Choice label="Plant" value={plant} options={plants} onChange={setPlant} />
        </div>
      )}
      <div class="matrices">
        {matrices.map(({ name, rows }) => (
          <HeatMap key={name} name={`∂J/∂${name}`} axes={axesOf(name, result)} rows={rows} />
        ))}
      </div>
      <footer>
        <Legend entries={signs} />
        <span class="pairs muted">
          {prices.map(({ value }) => (
            <span>
              price of the effort cap <Num value={value as number} digits={4} />
            </span>
          ))}
          {Object.entries(part.residuals).map(([name, value]) => (
            <span>
              {name} residual <Num value={value} digits={2} />
            </span>
          ))}
        </span>
      </footer>
    </>
  );
}

export function SensitivitiesCard({
  result,
  duals,
  scenario,
}: {
  result: JobResult;
  duals: Resource<Duals>;
  scenario: number;
}): VNode {
  const own = duals.data?.scenarios[scenario];
  const options = parts.filter(([name]) => own?.[name]);
  const [chosen, choose] = useState<(typeof parts)[number][0] | null>(null);
  const name = chosen ?? options[0]?.[0];
  const part = own?.[name];
  return (
    <Card
      title="Sensitivities"
      size="full"
      hint="The derivative of this part of the inner cost by each entry of the discrete-time matrices, read from the duals."
      tools={<Choice label="Part of the inner problem" value={name} options={options} onChange={choose} />}
    >
      <Loaded resource={duals}>{() => part && <Part key={name} part={part} result={result} />}</Loaded>
    </Card>
  );
}
