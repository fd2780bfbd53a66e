import type { EkfMpcProblem } from '#problem';

import type { InnerKind } from '../inner/inner-problem.js';
import { expandDuals } from './duals.js';
import { EkfMpcInnerProblem } from './ekf-mpc-problem.js';
import type { EkfMpcSolution } from './plan.types.js';

export { RecedingHorizonController } from './controller.js';

export const ekfMpc: InnerKind<EkfMpcProblem, EkfMpcSolution, null> = {
  create: (problem) => new EkfMpcInnerProblem(problem),
  expandDuals,
};
