// Stored solutions, expanded into the named duals of the public contract.
import type { DualPart, Multiplier, ScenarioDuals } from '#contract';
import { fromFunction, at, type Matrix, scaleRowsAndColumns, toRows } from '#linalg';

import type { HalfDuals, HalfMultipliers, Side } from './half.types.js';
import type { SystemSensitivities } from './plant-model.js';
import { routes } from './routes.js';
import { systemSensitivities } from './sensitivities.js';
import { type ScenarioSolution, SIDES, type SteadyStateSolution } from './solution.types.js';

/** The filter's epigraph is written in F = −Lᵀ, which changes the sign of its dual's off-diagonal blocks. */
function inFilterVariables(dual: Matrix, outputs: number): Matrix {
  return fromFunction(
    dual.rows,
    dual.cols,
    (i, j) => (i < outputs === j < outputs ? 1 : -1) * at(dual, i, j),
  );
}

function namedMultipliers(side: Side, multipliers: HalfMultipliers, channels: number): Multiplier[] {
  const { lyapunov = [], boundedReal = [], inputVariance, effortCap, varianceCap } = multipliers;
  const perPlant = (name: string, duals: readonly Matrix[]): Multiplier[] =>
    duals.map((dual, vertex) => ({ name, ...(duals.length > 1 && { vertex }), value: toRows(dual) }));
  const named = [...perPlant('lyapunov', lyapunov), ...perPlant('bounded-real', boundedReal)];
  if (inputVariance) {
    named.push({
      name: 'epigraph',
      value: toRows(side === 'control' ? inputVariance : inFilterVariables(inputVariance, channels)),
    });
  }
  if (effortCap !== undefined) named.push({ name: 'effort-cap', value: effortCap });
  if (varianceCap) named.push({ name: 'variance-cap', value: Array.from(varianceCap) });
  return named;
}

/** The base plant's under the matrices' own names, and a vertex's under names such as `vertex1.A`. */
function namedSensitivities(
  plants: readonly SystemSensitivities[],
  sensorGains: Float64Array | null,
): DualPart['sensitivities'] {
  return Object.fromEntries(
    plants.flatMap((plant, vertex) =>
      Object.entries(plant).map(([name, slope]) => [
        vertex ? `vertex${vertex}.${name}` : name,
        toRows(name === 'C' ? scaleRowsAndColumns(sensorGains, slope, null) : slope),
      ]),
    ),
  );
}

function expandScenario(scenario: ScenarioSolution, sensorGains: Float64Array | null): ScenarioDuals {
  const expand = (side: Side): HalfDuals | null =>
    scenario[side] && routes[scenario[side].route].expand(scenario[side].solution);
  const halves = { control: expand('control'), estimation: expand('estimation') };
  const sensitivities = systemSensitivities(scenario, {
    control: halves.control?.sensitivities ?? [],
    estimation: halves.estimation?.sensitivities ?? [],
  });
  const duals: ScenarioDuals = { name: scenario.name };
  for (const side of SIDES) {
    const half = halves[side];
    if (!half) continue;
    duals[side] = {
      multipliers: namedMultipliers(side, half.multipliers, half.sensitivities[0].B.cols),
      sensitivities: namedSensitivities(sensitivities[side], sensorGains),
      residuals: { ...half.residuals },
    };
  }
  return duals;
}

export function expandDuals({ scenarios, sensorGains }: SteadyStateSolution): ScenarioDuals[] {
  return scenarios.map((scenario) => expandScenario(scenario, sensorGains));
}
