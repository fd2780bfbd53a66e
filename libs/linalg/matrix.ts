import { allocate } from './memory.js';

/** A dense matrix, row by row. A vector is a matrix of one column. Either size may be 0. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  /** Often a view into a shared buffer: never use `data.buffer` without `data.byteOffset`. */
  readonly data: Float64Array;
}

/** Mismatched sizes are a fault in the caller, never a numerical outcome. */
export function sizeError(operation: string, ...operands: Matrix[]): RangeError {
  const sizes = operands.map(({ rows, cols }) => `${rows} × ${cols}`).join(', ');
  return new RangeError(`Cannot ${operation} matrices of sizes ${sizes}.`);
}

export function zeros(rows: number, cols: number = rows): Matrix {
  return { rows, cols, data: allocate(rows * cols) };
}

/** Wraps `data` without copying it. */
export function matrix(rows: number, cols: number, data: Float64Array): Matrix {
  if (data.length !== rows * cols) {
    throw new RangeError(`A ${rows} × ${cols} matrix cannot hold ${data.length} numbers.`);
  }
  return { rows, cols, data };
}

/** `scale` times the identity. */
export function identity(n: number, scale = 1): Matrix {
  const result = zeros(n);
  for (let i = 0; i < n; i++) result.data[i * (n + 1)] = scale;
  return result;
}

export function diagonal(entries: ArrayLike<number>): Matrix {
  const n = entries.length;
  const result = zeros(n);
  for (let i = 0; i < n; i++) result.data[i * (n + 1)] = entries[i];
  return result;
}

export function diagonalOf(A: Matrix): Float64Array {
  const entries = allocate(Math.min(A.rows, A.cols));
  for (let i = 0; i < entries.length; i++) entries[i] = A.data[i * (A.cols + 1)];
  return entries;
}

export function columnVector(entries: ArrayLike<number>): Matrix {
  const result = zeros(entries.length, 1);
  result.data.set(entries);
  return result;
}

export function fromFunction(rows: number, cols: number, entry: (i: number, j: number) => number): Matrix {
  const result = zeros(rows, cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result.data[i * cols + j] = entry(i, j);
  return result;
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  const cols = rows[0]?.length ?? 0;
  if (rows.some((row) => row.length !== cols)) throw new RangeError('The rows differ in length.');
  return fromFunction(rows.length, cols, (i, j) => rows[i][j]);
}

export function toRows({ rows, cols, data }: Matrix): number[][] {
  return Array.from({ length: rows }, (_, i) => Array.from(data.subarray(i * cols, (i + 1) * cols)));
}

export function at(A: Matrix, i: number, j: number): number {
  return A.data[i * A.cols + j];
}

export function copy(A: Matrix): Matrix {
  const result = zeros(A.rows, A.cols);
  result.data.set(A.data);
  return result;
}
