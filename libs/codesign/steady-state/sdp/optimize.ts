import { block, cholesky, congruence, spectralRadius, subtract } from '#linalg';
import type { LmiSolution } from '#solvers/lmi';

import type { Interrupt } from '../../inner/inner-problem.js';
import type { HalfProblem } from '../half.types.js';
import { formulate } from './formulation.js';
import { type Optimum, type Reading, readPoint } from './optimum.js';
import { expectedSizes, type Sizes } from './sizes.js';

export interface Attempt {
  readonly sizes: Sizes;
  readonly solution: LmiSolution;
  /** Null unless the program was solved, or almost, by a gain that stabilises every plant. */
  readonly optimum: Optimum | null;
}

/** Y proves it, unless a singular W leaves no margin. */
function isStabilizing({ Y, loops }: Reading): boolean {
  return loops.every((J) => {
    const Ac = block(J, 0, 0, Y.rows, Y.rows);
    return cholesky(subtract(Y, congruence(Ac, Y))) !== null || spectralRadius(Ac) < 1;
  });
}

export function optimize(problem: HalfProblem, interrupt: Interrupt, warmStart?: Optimum | null): Attempt {
  const sizes = expectedSizes(problem, interrupt);
  const formulation = formulate(problem, sizes);
  const solution = formulation.program.solve({ interrupt, warmStart: warmStart?.point });
  const { status, point, primalObjective: value, residuals } = solution;
  const reading =
    status === 'solved' || status === 'almost-solved' ? readPoint(problem, formulation, point) : null;
  const optimum = reading && isStabilizing(reading) ? { ...reading, value, point, sizes, residuals } : null;
  return { sizes, solution, optimum };
}
