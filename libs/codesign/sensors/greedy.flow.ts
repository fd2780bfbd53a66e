// Backward elimination at one design: drop the sensor whose loss raises the inner cost least, for as long as
// the inner problem has a solution.
import type { Flow, PlannedFindings } from '../job/flow.js';
import { allSensors } from '../search/design-terms.js';
import type { Screened } from '../tasks/screen.task.js';
import { screenSets, type SensorSet, without } from './sensor-sets.js';

/** The baseline, unless it has no inner solution even with every sensor. */
export function pruningDesign({ problem, plan }: PlannedFindings): Float64Array {
  return plan.baseline ? problem.parameters.at : plan.anchor;
}

/** Costs that differ by less than their error are tied, and a tie goes to the lowest number. */
function leastLoss(results: Screened[]): number {
  const least = Math.min(...results.map((result) => result?.cost.inner ?? Infinity));
  return results.findIndex(
    (result) => result && result.cost.inner - least <= Math.max(result.accuracy, 1e-12) * Math.abs(least),
  );
}

/** Nested sets, from every sensor down to `fewest` or to the last feasible one. */
export function* greedyPath(findings: PlannedFindings, fewest: number): Flow<SensorSet[]> {
  let set: SensorSet = allSensors(findings.problem);
  const path = [set];
  while (set.length > fewest) {
    const candidates = set.map((output) => without(set, output));
    const chosen = leastLoss(yield* screenSets(findings, candidates, pruningDesign(findings)));
    if (chosen < 0) break;
    set = candidates[chosen];
    path.push(set);
  }
  return path;
}
