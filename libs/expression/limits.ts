import { ExpressionError } from './expression-error.js';

/** Bounds on what one graph may cost to build. */
export interface Limits {
  /** Scalar operations, variables and distinct constants. A node takes about 35 bytes. */
  readonly graphNodes: number;
  /** Entries of any one matrix. */
  readonly matrixEntries: number;
  /** Steps of work, each about the cost of copying one matrix entry. The default is some seconds' worth. */
  readonly work: number;
  /** Operations, calls and definitions that may be waiting on each other at once. */
  readonly evaluationDepth: number;
}

export const defaultLimits: Limits = {
  graphNodes: 4_000_000,
  matrixEntries: 1_000_000,
  work: 500_000_000,
  evaluationDepth: 500,
};

/** What other work counts for, in steps. */
export const COST = {
  /** Finding or making a node, which often misses the processor's cache. */
  node: 20,
  /** Visiting a node of a syntax tree. */
  visit: 80,
  /** Checking one entry of an index. */
  subscript: 10,
  /** One term of a product in a dense kernel. */
  kernelTerm: 1 / 64,
  /** Each of the n³ terms of a decomposition in ml-matrix. */
  decompositionTerm: 4,
} as const;

/** Brackets, calls and signs that may enclose each other in one text. */
export const NESTING_LIMIT = 100;

/** Numbers, names and symbols in one text: room for the largest matrix, written out with commas. */
export const TOKEN_LIMIT = 2_500_000;

export function limitError(name: string, limit: number, unit: string, advice: string): ExpressionError {
  return new ExpressionError(
    'limit',
    `The limit on ${name} (${limit.toLocaleString('en-US')} ${unit}) is exceeded: ${advice}.`,
  );
}
