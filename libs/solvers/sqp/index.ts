export { SqpSolver } from './sqp-solver.js';
export type {
  NonlinearProgram,
  SqpOptions,
  SqpSolution,
  SqpStatus,
  StructuredCurvature,
} from './sqp.types.js';
