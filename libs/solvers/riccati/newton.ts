// Newton's method on a Riccati equation: Hewer, "An Iterative Technique for the Computation of the Steady State
// Gains for the Discrete Optimal Regulator" (1971).
//
// Requires a start whose loop is stable; every later one then is too. It needs neither R⁻¹ nor a weight on the
// unstable modes. It stops when the residual is at rounding level, or is acceptable and no longer falls.
import { add, type Matrix } from '#linalg';
import { StableLoop } from '#solvers/lyapunov';

import type { Candidate } from './candidate.js';
import { type RiccatiOptions, type RiccatiSolution, settings } from './riccati.types.js';

/** Steps without a new best residual, after which an acceptable one is final. */
const PATIENCE = 2;

export function isAcceptable(solution: RiccatiSolution | null): boolean {
  return solution !== null && solution.residual <= settings.acceptBelow;
}

/** The best stable iterate, whose residual the caller judges. Null if the start is not stable. */
export function refine(
  start: Candidate | null,
  examine: (P: Matrix, lastGain: Matrix) => Candidate | null,
  { interrupt }: RiccatiOptions,
  maxSteps: number = settings.maxNewtonSteps,
): RiccatiSolution | null {
  let best: RiccatiSolution | null = null;
  for (let step = 0, idle = 0, current = start; current && step <= maxSteps; step++) {
    const loop = StableLoop.of(current.Ac, interrupt, current.P);
    if (!loop) break;
    if (best && isAcceptable(best) && !(current.residual < best.residual)) idle++;
    else best = { status: 'solved', ...current, loop };
    if (best.residual <= settings.refineAbove || idle >= PATIENCE) break;
    current = examine(add(current.P, loop.costToGo(current.defect)), current.K);
  }
  return best;
}
