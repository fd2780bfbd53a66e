// Each `…Into` form overwrites and returns `out`, which may be one of the operands unless it says otherwise.
import { copy, type Matrix, sizeError, zeros } from './matrix.js';

function requireSameSize(operation: string, A: Matrix, B: Matrix): void {
  if (A.rows !== B.rows || A.cols !== B.cols) throw sizeError(operation, A, B);
}

/** out = A + factor B */
export function addScaledInto(out: Matrix, A: Matrix, factor: number, B: Matrix): Matrix {
  requireSameSize('add', A, B);
  requireSameSize('assign', out, A);
  const target = out.data;
  const a = A.data;
  const b = B.data;
  for (let i = 0; i < target.length; i++) target[i] = a[i] + factor * b[i];
  return out;
}

/** A + factor B */
export function addScaled(A: Matrix, factor: number, B: Matrix): Matrix {
  return addScaledInto(zeros(A.rows, A.cols), A, factor, B);
}

export function add(A: Matrix, B: Matrix, ...others: Matrix[]): Matrix {
  const sum = addScaled(A, 1, B);
  for (const term of others) addScaledInto(sum, sum, 1, term);
  return sum;
}

export function subtract(A: Matrix, B: Matrix): Matrix {
  return addScaled(A, -1, B);
}

export function scaleInto(out: Matrix, factor: number, A: Matrix): Matrix {
  requireSameSize('assign', out, A);
  const target = out.data;
  const a = A.data;
  for (let i = 0; i < target.length; i++) target[i] = factor * a[i];
  return out;
}

export function scale(factor: number, A: Matrix): Matrix {
  return scaleInto(zeros(A.rows, A.cols), factor, A);
}

/** out += shift I */
export function addIdentityInto(out: Matrix, shift = 1): Matrix {
  if (out.rows !== out.cols) throw sizeError('shift', out);
  for (let entry = 0; entry < out.data.length; entry += out.rows + 1) out.data[entry] += shift;
  return out;
}

/** A + shift I */
export function addIdentity(A: Matrix, shift = 1): Matrix {
  return addIdentityInto(copy(A), shift);
}

/** diag(left) A diag(right), where null stands for the identity. */
export function scaleRowsAndColumns(
  left: Float64Array | null,
  A: Matrix,
  right: Float64Array | null,
): Matrix {
  const { rows, cols, data } = A;
  const result = zeros(rows, cols);
  const target = result.data;
  for (let i = 0, entry = 0; i < rows; i++) {
    const factor = left ? left[i] : 1;
    if (right) for (let j = 0; j < cols; j++, entry++) target[entry] = factor * data[entry] * right[j];
    else for (let j = 0; j < cols; j++, entry++) target[entry] = factor * data[entry];
  }
  return result;
}

/** `out` may not be `A`. */
export function transposeInto(out: Matrix, A: Matrix): Matrix {
  const { rows, cols, data } = A;
  if (out.rows !== cols || out.cols !== rows) throw sizeError('transpose between', out, A);
  const target = out.data;
  for (let j = 0, entry = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) target[entry++] = data[i * cols + j];
  }
  return out;
}

export function transpose(A: Matrix): Matrix {
  return transposeInto(zeros(A.cols, A.rows), A);
}

/** out = (A + Aᵀ) / 2 */
export function symmetrizeInto(out: Matrix, A: Matrix): Matrix {
  const { rows: n, data } = A;
  if (A.cols !== n) throw sizeError('symmetrize', A);
  requireSameSize('assign', out, A);
  const target = out.data;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      target[i * n + j] = target[j * n + i] = 0.5 * (data[i * n + j] + data[j * n + i]);
    }
  }
  return out;
}

export function symmetrize(A: Matrix): Matrix {
  return symmetrizeInto(zeros(A.rows), A);
}

/** tr(AᵀB) */
export function dot(A: Matrix, B: Matrix): number {
  requireSameSize('pair', A, B);
  const a = A.data;
  const b = B.data;
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function trace({ rows, cols, data }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < Math.min(rows, cols); i++) sum += data[i * (cols + 1)];
  return sum;
}

export function frobeniusNorm(A: Matrix): number {
  const norm = Math.sqrt(dot(A, A));
  if (norm > 1e-140 && norm < 1e140) return norm;
  // The squares may have left the range of a double.
  const largest = maxAbs(A);
  if (!(largest > 0 && largest < Infinity)) return largest;
  return largest * Math.sqrt(A.data.reduce((sum, entry) => sum + (entry / largest) ** 2, 0));
}

/** The largest magnitude of an entry, or NaN if there is one. */
export function maxAbs({ data }: Matrix): number {
  let largest = 0;
  for (let i = 0; i < data.length; i++) {
    const size = Math.abs(data[i]);
    if (size <= largest) continue;
    if (Number.isNaN(size)) return NaN;
    largest = size;
  }
  return largest;
}

/** The largest sum of magnitudes in a row. */
export function infinityNorm({ rows, cols, data }: Matrix): number {
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < cols; j++) sum += Math.abs(data[i * cols + j]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

export function allFinite(A: Matrix): boolean {
  return maxAbs(A) < Infinity;
}
