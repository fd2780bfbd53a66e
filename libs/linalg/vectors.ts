// Operations on bare arrays, for loops that may not allocate. Each `add…` returns `out`, which no operand may be.
import type { Matrix } from './matrix.js';

export function dotVectors(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** out += factor x */
export function addTo(out: Float64Array, x: Float64Array, factor = 1): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] += factor * x[i];
  return out;
}

/** out += factor A x */
export function addProduct(out: Float64Array, A: Matrix, x: Float64Array, factor = 1): Float64Array {
  const { rows, cols, data } = A;
  for (let i = 0, at = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < cols; j++) sum += data[at++] * x[j];
    out[i] += factor * sum;
  }
  return out;
}

/** out += factor Aᵀ x */
export function addTransposeProduct(out: Float64Array, A: Matrix, x: Float64Array, factor = 1): Float64Array {
  const { rows, cols, data } = A;
  for (let i = 0; i < rows; i++) {
    const weight = factor * x[i];
    if (weight !== 0) for (let j = 0, at = i * cols; j < cols; j++) out[j] += weight * data[at++];
  }
  return out;
}

/** out += a bᵀ */
export function addOuterProduct(out: Matrix, a: Float64Array, b: Float64Array): Matrix {
  const { rows, cols, data } = out;
  for (let i = 0, at = 0; i < rows; i++) for (let j = 0; j < cols; j++) data[at++] += a[i] * b[j];
  return out;
}

/** A view of each row. */
export function rowViews({ rows, cols, data }: Matrix): Float64Array[] {
  return Array.from({ length: rows }, (_, i) => data.subarray(i * cols, (i + 1) * cols));
}
