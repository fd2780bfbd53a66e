export { SqpSolver } from './sqp-solver.js';
export type { NonlinearProgram, SqpOptions, SqpSolution, SqpStatus } from './sqp.types.js';
