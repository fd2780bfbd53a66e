export type * from './problem.types.js';
export type { Fault, Position } from './fault.js';
export { LIMITS } from './limits.js';
export { readData, type ReadOutcome } from './reading/read-data.js';
