import { fromControlForm } from './control-form.js';
import type { Sensitivities, Side } from './half.types.js';
import { couplingSensitivities } from './loop-objective.js';
import { addSensitivities } from './plant-model.js';
import type { ScenarioSensitivities } from './scenario-model.js';
import type { ScenarioSolution } from './solution.types.js';

/** Each half's derivatives by the measured systems, from those that its route gave in control form. */
export function systemSensitivities(
  solution: ScenarioSolution,
  found: Record<Side, readonly Sensitivities[]>,
): ScenarioSensitivities {
  const estimation = found.estimation.map((plant) => fromControlForm('estimation', plant));
  if (solution.coupling)
    estimation[0] = addSensitivities(estimation[0], couplingSensitivities(solution.coupling, solution));
  return { control: found.control.map((plant) => fromControlForm('control', plant)), estimation };
}
