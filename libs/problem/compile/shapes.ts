import { SymbolicMatrix, ZERO } from '#expression';

import { dotted } from '../pointer.js';
import { FieldError } from '../report.js';

/** One dimension of a field, and what it counts. */
export interface Extent {
  readonly size: number;
  /** In the singular: `state`, `input`, `entry of droop`. */
  readonly per: string;
}

function isZeroScalar(matrix: SymbolicMatrix): boolean {
  return matrix.count === 1 && matrix.get(0, 0) === ZERO;
}

export function wrongSize(pointer: string, needed: string, found: SymbolicMatrix, advice = ''): FieldError {
  return new FieldError(pointer, `${dotted(pointer)} must be ${needed}, but it is ${found.shape}.${advice}`);
}

export function requireFinite(matrix: SymbolicMatrix, pointer: string): SymbolicMatrix {
  const { graph, entries, cols } = matrix;
  const index = entries.findIndex((entry) => !Number.isFinite(graph.constantValue(entry) ?? 0));
  if (index < 0) return matrix;
  const entry =
    matrix.count === 1 ? '' : `Entry (${Math.floor(index / cols) + 1}, ${(index % cols) + 1}) of `;
  throw new FieldError(pointer, `${entry}${dotted(pointer)} is infinite. Look for a division by zero.`);
}

/** A vector of either orientation as a column. One number stands for all entries. */
export function asColumn(
  matrix: SymbolicMatrix,
  { size, per }: Extent,
  pointer: string,
  advice = '',
): SymbolicMatrix {
  if (matrix.count === size && matrix.isVector) return matrix.reshape(size, 1);
  if (matrix.count === 1) return SymbolicMatrix.build(matrix.graph, size, 1, () => matrix.get(0, 0));
  const needed = size === 1 ? 'one number (1×1)' : `one number, or one per ${per} (${size}×1)`;
  throw wrongSize(pointer, needed, matrix, advice);
}

/** A vector takes the orientation that is needed, and a lone 0 is a matrix of zeros. */
export function asMatrix(
  matrix: SymbolicMatrix,
  rows: Extent,
  cols: Extent,
  pointer: string,
): SymbolicMatrix {
  if (matrix.rows === rows.size && matrix.cols === cols.size) return matrix;
  if (isZeroScalar(matrix)) return SymbolicMatrix.zeros(matrix.graph, rows.size, cols.size);
  const turned = matrix.cols === rows.size && matrix.rows === cols.size;
  if (turned && matrix.isVector) return matrix.transpose();
  const needed = `${rows.size}×${cols.size} (a row per ${rows.per}, a column per ${cols.per})`;
  throw wrongSize(pointer, needed, matrix, turned ? ' Transpose it.' : '');
}

/** The whole number that a value is but for rounding, as `0.3/0.1` is 3. */
export function asWhole(value: number): number | undefined {
  const whole = Math.round(value) + 0;
  return Math.abs(value - whole) <= 1e-12 * Math.abs(whole) ? whole : undefined;
}
