export type { SteadyStateLevels, SteadyStateSolution } from './solution.types.js';
export { steadyState } from './steady-state.js';
