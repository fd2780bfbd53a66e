// A program's primal and dual solution in a form that can be stored, and read again without the program.
import { allocate, at, columnVector, type Matrix, zeros } from '#linalg';

/** One diagonal block of a symmetric matrix. */
export interface PackedBlock {
  readonly rows: readonly number[];
  /** The lower triangle, row by row. */
  readonly lower: Float64Array;
}

/** The multipliers of linear rows, or the blocks of a matrix inequality's. */
export type PackedDual = Float64Array | readonly PackedBlock[];

export interface LmiPoint {
  /** The variables, in the order in which they were made. */
  readonly x: Float64Array;
  /** By the name of the constraint. */
  readonly duals: Readonly<Record<string, PackedDual>>;
}

export function packBlock(rows: readonly number[], S: Matrix): PackedBlock {
  const lower = allocate((S.rows * (S.rows + 1)) / 2);
  for (let i = 0, k = 0; i < S.rows; i++) for (let j = 0; j <= i; j++) lower[k++] = at(S, i, j);
  return { rows, lower };
}

/** A constraint's multiplier: a column for linear rows, a symmetric matrix for a matrix inequality. */
export function dualOf({ duals }: LmiPoint, name: string): Matrix {
  if (!Object.hasOwn(duals, name)) throw new RangeError(`There is no constraint named "${name}".`);
  const dual = duals[name];
  if (dual instanceof Float64Array) return columnVector(dual);
  const n = dual.reduce((order, { rows }) => order + rows.length, 0);
  const S = zeros(n);
  for (const { rows, lower } of dual) {
    for (let i = 0, k = 0; i < rows.length; i++) {
      for (let j = 0; j <= i; j++) S.data[rows[i] * n + rows[j]] = S.data[rows[j] * n + rows[i]] = lower[k++];
    }
  }
  return S;
}
