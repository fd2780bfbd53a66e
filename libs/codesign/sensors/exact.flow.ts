// The best of all sensor sets, each with its parameters co-designed. Taking a sensor away never lowers the
// inner cost, so a set's optimum before prices bounds that of its subsets, and most need no search.
import type { CompiledProblem, SensorSettings } from '#problem';

import { bestStart, type Flow, startsFitting } from '../job/flow.js';
import { allSensors } from '../search/design-terms.js';
import { type Codesigner, including, type SensorSet, setsOfSize } from './sensor-sets.js';

/** A set is ruled out only by more than a search's own error. */
const MARGIN = 1e-6;

/** The linearised plans of eKF-MPC promise no such order, nor does a certificate pattern that follows the mask. */
function moreSensorsNeverHurt(problem: CompiledProblem): boolean {
  if (problem.kind === 'ekf-mpc') return false;
  return problem.scenarios.every(({ estimation }) => !estimation?.gainMask);
}

export function* searchAllSets(codesigner: Codesigner, { price, atMost }: SensorSettings): Flow<void> {
  const { findings } = codesigner;
  const outputs = allSensors(findings.problem);
  const priceOf = (set: SensorSet): number => set.reduce((sum, output) => sum + price[output], 0);
  const canBound = moreSensorsNeverHurt(findings.problem);
  const bounds = new Map<string, number>();

  for (let size = outputs.length; size >= 0; size--) {
    const level = [...setsOfSize(outputs.length, size)].map((set) => {
      const parents = outputs
        .filter((output) => !set.includes(output))
        .map((output) => including(set, output));
      return { set, bound: Math.max(...parents.map((parent) => bounds.get(parent.join()) ?? -Infinity)) };
    });
    const toBeat = bestStart(findings)?.end.cost.total ?? Infinity;
    const open = level.filter(({ set, bound }) => bound + priceOf(set) < toBeat + MARGIN * Math.abs(toBeat));
    if (size <= atMost) yield* codesigner.codesign(open.map(({ set }) => set));
    if (!canBound) continue;
    for (const { set, bound } of level) {
      const end = codesigner.bestWith(set)?.end;
      const infeasible = !end && startsFitting(findings, set).length > 0;
      const own = end?.termination === 'converged' ? end.cost.total - priceOf(set) : bound;
      bounds.set(set.join(), infeasible ? Infinity : own);
    }
  }
}
