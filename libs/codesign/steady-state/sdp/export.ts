import { solveRiccati } from '#solvers/riccati';
import { equilibrated, writeSdpa } from '#solvers/sdp';

import type { HalfProblem } from '../half.types.js';
import { formulate } from './formulation.js';
import { expectedSizes } from './sizes.js';

/** The half's program as we solve it, scaling included, in SDPA's format. Its optimum is the half's value. */
export function exportHalf(problem: HalfProblem): string {
  const sizes = expectedSizes(problem, solveRiccati(problem.plants[0], { interrupt: () => {} }));
  return writeSdpa(equilibrated(formulate(problem, sizes).program.compile()));
}
