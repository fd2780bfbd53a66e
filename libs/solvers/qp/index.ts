export type * from './qp.types.js';
export { QpSolver, solveQp } from './qp-solver.js';
