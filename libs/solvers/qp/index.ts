export type {
  BoxProgram,
  HessianOperator,
  QpOptions,
  QpSettings,
  QpSolution,
  QpStatus,
  QuadraticProgram,
} from './qp.types.js';
export { QpSolver, solveQp } from './qp-solver.js';
