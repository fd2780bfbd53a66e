import { choleskyInto, matrix } from '#linalg';

/** The dot product of two runs of `length` entries. */
export function dotAt(a: Float64Array, i: number, b: Float64Array, j: number, length: number): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += a[i + k] * b[j + k];
  return sum;
}

/**
 * Overwrites the leading `n * n` entries, of which it reads the upper triangle, with their Cholesky factor, and
 * says whether every pivot passed. The order changes with the active set, so the caller owns the buffer.
 */
export function factorInPlace(buffer: Float64Array, n: number, pivotTolerance: number): boolean {
  const L = matrix(n, n, buffer.subarray(0, n * n));
  if (n > 0 && !choleskyInto(L, L)) return false;
  // A row of the factor has the root of the diagonal entry for its length.
  for (let j = 0; j < n; j++) {
    if (!(buffer[j * n + j] ** 2 > pivotTolerance * dotAt(buffer, j * n, buffer, j * n, j))) return false;
  }
  return true;
}

/** Overwrites `b` with the solution of `L L' x = b`. */
export function solveInPlace(L: Float64Array, n: number, b: Float64Array): void {
  for (let i = 0; i < n; i++) b[i] = (b[i] - dotAt(L, i * n, b, 0, i)) / L[i * n + i];
  for (let i = n - 1; i >= 0; i--) {
    const value = (b[i] /= L[i * n + i]);
    for (let k = 0; k < i; k++) b[k] -= L[i * n + k] * value;
  }
}
