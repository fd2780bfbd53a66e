import { ExpressionError, type ExpressionErrorCode } from '../expression-error.js';
import type { Graph } from '../graph/graph.js';
import { requireConstant, requireMatrix, type Value } from '../language/value.js';
import { COST } from '../limits.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';

export interface Builtin {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  /** When the result is logical: always, when the first argument is, or when all operands are. Else never. */
  readonly logical?: 'always' | 'like-first' | 'like-all';
  /** Whether two arguments are combined entry by entry. */
  readonly broadcasts?: boolean;
  call(args: Arguments): SymbolicMatrix;
}

export type Builtins = Readonly<Record<string, Builtin>>;

/** The arguments of one call, read with errors that name the function. */
export class Arguments {
  constructor(
    readonly graph: Graph,
    readonly name: string,
    private readonly values: readonly Value[],
  ) {}

  get count(): number {
    return this.values.length;
  }

  refuse(code: ExpressionErrorCode, complaint: string): ExpressionError {
    return new ExpressionError(code, `${this.name} ${complaint}.`);
  }

  matrix(k: number): SymbolicMatrix {
    const value = this.values[k];
    if (value.kind === 'text') throw this.refuse('unsupported', `takes no such option as argument ${k + 1}`);
    return requireMatrix(value).matrix;
  }

  matrices(): SymbolicMatrix[] {
    return this.values.map((_, k) => this.matrix(k));
  }

  /** The option in quotes at this position, in lower case, if it is one. */
  option(k: number): string | undefined {
    const value = this.values.at(k);
    return value?.kind === 'text' ? value.text.toLowerCase() : undefined;
  }

  numbers(k: number, advice?: string): Float64Array {
    return requireConstant(this.matrix(k), `Argument ${k + 1} of ${this.name}`, advice);
  }

  integers(k: number): number[] {
    this.graph.spend(COST.subscript * this.matrix(k).count);
    const values = [...this.numbers(k)];
    const odd = values.find((value) => !Number.isInteger(value));
    if (odd !== undefined) throw this.refuse('value', `needs whole numbers as argument ${k + 1}, not ${odd}`);
    return values;
  }

  scalar(k: number): SymbolicMatrix {
    const matrix = this.matrix(k);
    if (matrix.count !== 1)
      throw this.refuse('size', `needs a 1×1 argument ${k + 1}, not a ${matrix.shape} one`);
    return matrix;
  }

  integer(k: number, fallback: number): number {
    if (k >= this.count) return fallback;
    this.scalar(k);
    return this.integers(k)[0];
  }

  /** A dimension argument. Its default is the first dimension of `matrix` that is not of length 1. */
  dimension(k: number, matrix: SymbolicMatrix): number {
    const dimension = this.integer(k, matrix.rows === 1 && matrix.cols !== 1 ? 2 : 1);
    if (dimension < 1) throw this.refuse('value', `counts dimensions from 1, not ${dimension}`);
    return dimension;
  }

  /** The size that the arguments from `k` on give: `n`, `[m n]` or `m, n`. */
  size(k: number): [rows: number, cols: number] {
    const lengths =
      this.count === k + 1 ? this.integers(k) : this.values.slice(k).map((_, i) => this.integer(k + i, 1));
    if (this.count === k + 1 && lengths.length === 0) return [0, 0];
    if (lengths.slice(2).some((length) => length !== 1)) {
      throw this.refuse('unsupported', 'cannot make an array of more than two dimensions');
    }
    const [rows = 1, cols = rows] = lengths;
    return [Math.max(rows, 0), Math.max(cols, 0)];
  }
}
