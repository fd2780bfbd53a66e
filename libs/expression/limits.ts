import { ExpressionError } from './expression-error.js';

/** Bounds on what one graph may cost to build. */
export interface Limits {
  /** Scalar operations, variables and distinct constants. A node takes about 35 bytes. */
  readonly graphNodes: number;
  /** Entries of any one matrix. */
  readonly matrixEntries: number;
  /** Steps of work, each about the cost of handling one matrix entry. */
  readonly work: number;
  /** Operations, calls and definitions that may be waiting on each other at once. */
  readonly evaluationDepth: number;
}

export const defaultLimits: Limits = {
  graphNodes: 4_000_000,
  matrixEntries: 1_000_000,
  work: 100_000_000,
  evaluationDepth: 500,
};

/** Brackets, calls and signs that may enclose each other in one text. */
export const NESTING_LIMIT = 100;

export function limitError(name: string, limit: number, unit: string, advice: string): ExpressionError {
  return new ExpressionError(
    'limit',
    `The limit on ${name} (${limit.toLocaleString('en-US')} ${unit}) is exceeded: ${advice}.`,
  );
}
