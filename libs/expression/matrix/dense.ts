/** Numeric kernels on row-major arrays, for constants and for the blocks of a tape. */

/** `result = a b`, where `a` is `rows × inner` and `b` is `inner × cols`. */
export function multiplyDense(
  rows: number,
  inner: number,
  cols: number,
  a: Float64Array,
  b: Float64Array,
  result: Float64Array,
): void {
  result.fill(0);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < inner; k++) {
      const factor = a[i * inner + k];
      if (factor === 0) continue;
      for (let j = 0; j < cols; j++) result[i * cols + j] += factor * b[k * cols + j];
    }
  }
}

export function transposeDense(rows: number, cols: number, a: Float64Array, result: Float64Array): void {
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result[j * rows + i] = a[i * cols + j];
}

/**
 * Overwrites `b`, which is `size × cols`, with `a \ b`, by elimination with partial pivoting. It destroys `a`,
 * and returns its determinant's sign: zero if it is singular.
 */
export function solveDense(size: number, cols: number, a: Float64Array, b: Float64Array): number {
  let sign = 1;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++)
      if (Math.abs(a[i * size + k]) > Math.abs(a[pivot * size + k])) pivot = i;
    if (a[pivot * size + k] === 0) return 0;
    if (pivot !== k) {
      swapRows(a, size, k, pivot);
      swapRows(b, cols, k, pivot);
      sign = -sign;
    }
    for (let i = k + 1; i < size; i++) {
      const factor = a[i * size + k] / a[k * size + k];
      if (factor === 0) continue;
      for (let j = k + 1; j < size; j++) a[i * size + j] -= factor * a[k * size + j];
      for (let j = 0; j < cols; j++) b[i * cols + j] -= factor * b[k * cols + j];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) {
      const factor = a[i * size + k];
      if (factor !== 0) for (let j = 0; j < cols; j++) b[i * cols + j] -= factor * b[k * cols + j];
    }
    for (let j = 0; j < cols; j++) b[i * cols + j] /= a[i * size + i];
  }
  return sign;
}

/** `result = a⁻¹`, or NaN throughout if there is none. It destroys `a`. */
export function invertDense(size: number, a: Float64Array, result: Float64Array): void {
  result.fill(0);
  for (let i = 0; i < size; i++) result[i * size + i] = 1;
  if (solveDense(size, size, a, result) === 0) result.fill(NaN);
}

function swapRows(a: Float64Array, cols: number, first: number, second: number): void {
  for (let j = 0; j < cols; j++) {
    const kept = a[first * cols + j];
    a[first * cols + j] = a[second * cols + j];
    a[second * cols + j] = kept;
  }
}
