// With F = [A B], for every plant:   minimise ⟨H, X⟩   subject to   Y − W − F X Fᵀ ⪰ 0.
// Y then bounds the state's covariance, and Z the input's.
import { columnVector, fromBlocks, identity, type Matrix } from '#linalg';
import {
  type Affine,
  combination,
  constant,
  difference,
  entriesOf,
  inner,
  scaled,
  traceOf,
} from '#solvers/lmi';

import type { HalfProblem } from '../half.types.js';
import type { Draft } from './draft.js';
import { decrease, dynamicsName, minimizeWorst, stepWeight, type Synthesis } from './plants.js';

export function cappedStates({ varianceCap }: HalfProblem): number[] {
  return (varianceCap ?? []).flatMap((cap, state) => (cap === null ? [] : [state]));
}

function requireCovariance(draft: Draft): Matrix[] {
  const { program, problem, sizes } = draft;
  return problem.plants.map(({ A, B, W }, plant) => {
    const F = fromBlocks([[A, B]]);
    program.requireSemidefinite(dynamicsName(plant), difference(decrease(draft, F), W), sizes.states);
    return F;
  });
}

/** Every cap is multiplied by the scalar `allowance`. */
function requireCaps({ program, problem, Y, Z }: Draft, allowance: Affine): void {
  const { effortCap, varianceCap } = problem;
  if (effortCap !== null) {
    const margin = difference(scaled(effortCap, allowance), traceOf(Z));
    program.requireNonnegative('effort-cap', margin, [effortCap]);
  }
  const places = cappedStates(problem).map((state) => [state, state] as const);
  if (places.length > 0) {
    const caps = places.map(([state]) => varianceCap![state]!);
    const margins = difference(combination(allowance, [columnVector(caps)]), entriesOf(Y, places));
    program.requireNonnegative('variance-cap', margins, caps);
  }
}

export function synthesizeH2(draft: Draft): Synthesis {
  const costPlants = minimizeWorst(draft, stepWeight, (H) => inner(H, draft.X));
  const maps = requireCovariance(draft);
  requireCaps(draft, constant(identity(1)));
  return { maps, costPlants, attenuation: null };
}

/** In place of the cost: the least factor by which the caps must grow together for some gain to meet them. */
export function minimizeAllowance(draft: Draft): void {
  const allowance = draft.program.scalar();
  draft.program.addCost(allowance);
  requireCovariance(draft);
  requireCaps(draft, allowance);
}
