export {
  compileProblem,
  compileSource,
  readProblem,
  type CompileOutcome,
  type ProblemOutcome,
} from './compile-problem.js';
export type { Fault, Position } from './fault.js';
export { documentSchema } from './generated/document-schema.js';
export { LIMITS } from './limits.js';
export type * from './problem.types.js';
export { readData, type ReadOutcome } from './reading/read-data.js';
export type { Source } from './reading/source.js';
export { applyEvent, type EventOutcome, type ProblemEvent } from './resolved/apply-event.js';
export { problemHash } from './resolved/problem-hash.js';
export { parameterRanges, summarize } from './resolved/summary.js';
export { rounded } from './wording.js';
