import { type Graph, SymbolicMatrix, ZERO } from '#expression';
import type { Matrix } from '#linalg';
import type { Model } from '#problem';

/** The bounds as columns that a tape can compute: a missing one stands as zero. */
export function boundColumns(
  graph: Graph,
  { inputBounds }: Model,
): Record<'inputMin' | 'inputMax', SymbolicMatrix> {
  const [inputMin, inputMax] = [inputBounds.min, inputBounds.max].map((limits) =>
    SymbolicMatrix.build(graph, limits.length, 1, (i) => limits[i] ?? ZERO),
  );
  return { inputMin, inputMax };
}

/** The limits of each input, infinite where it has none. */
export class InputBounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  /** From the values of `boundColumns`. */
  constructor({ inputBounds }: Model, { inputMin, inputMax }: Record<'inputMin' | 'inputMax', Matrix>) {
    this.lower = inputMin.data.map((limit, i) => (inputBounds.min[i] === null ? -Infinity : limit));
    this.upper = inputMax.data.map((limit, i) => (inputBounds.max[i] === null ? Infinity : limit));
  }

  /** Brings an input within its bounds, in place. */
  saturate(input: Float64Array): Float64Array {
    const { lower, upper } = this;
    for (let i = 0; i < lower.length; i++) input[i] = Math.min(Math.max(input[i], lower[i]), upper[i]);
    return input;
  }
}
