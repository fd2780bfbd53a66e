import { block, cholesky, congruence, spectralRadius, subtract } from '#linalg';
import type { LmiSolution } from '#solvers/lmi';
import { type RiccatiFailure, solveRiccati } from '#solvers/riccati';

import type { Interrupt } from '../../inner/inner-problem.js';
import type { HalfProblem } from '../half.types.js';
import { formulate } from './formulation.js';
import { type Optimum, type Reading, readPoint } from './optimum.js';
import { expectedSizes, type Sizes } from './sizes.js';

/**
 * Where the weights do not see a mode on the unit circle, the program may have an infimum that only gains ever nearer
 * to instability approach. A loop with less margin than this is taken for one of those.
 */
const MARGINAL = 1e-5;

export interface Attempt {
  readonly sizes: Sizes;
  /** Why the base plant has no LQR design, if it has none. */
  readonly lqrFailure: RiccatiFailure | null;
  readonly solution: LmiSolution;
  /** Null unless the program was solved, or almost, by a gain that stabilises every plant. */
  readonly optimum: Optimum | null;
}

function isStabilizing({ Y, loops }: Reading, margin: number): boolean {
  return loops.every((J) => {
    const Ac = block(J, 0, 0, Y.rows, Y.rows);
    // The certificate proves it, unless a singular W leaves the inequality no room.
    const isProved = margin === 0 && cholesky(subtract(Y, congruence(Ac, Y))) !== null;
    return isProved || spectralRadius(Ac) < 1 - margin;
  });
}

export function optimize(problem: HalfProblem, interrupt: Interrupt, warmStart?: Optimum | null): Attempt {
  const lqr = solveRiccati(problem.plants[0], { interrupt });
  const lqrFailure = lqr.status === 'failed' ? lqr : null;
  const sizes = expectedSizes(problem, lqr);
  const formulation = formulate(problem, sizes);
  const solution = formulation.program.solve({ interrupt, warmStart: warmStart?.point });
  const { status, point, primalObjective: value, residuals } = solution;
  const reading = status === 'solved' || status === 'almost-solved' ? readPoint(formulation, point) : null;
  const isUsable =
    reading &&
    Number.isFinite(value) &&
    isStabilizing(reading, lqrFailure?.reason === 'marginal' ? MARGINAL : 0);
  return {
    sizes,
    lqrFailure,
    solution,
    optimum: isUsable ? { ...reading, value, point, sizes, residuals } : null,
  };
}
