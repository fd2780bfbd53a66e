/** The dot product of two runs of `length` entries. */
export function dotAt(a: Float64Array, i: number, b: Float64Array, j: number, length: number): number {
  let sum = 0;
  for (let k = 0; k < length; k++) sum += a[i + k] * b[j + k];
  return sum;
}

/**
 * Overwrites the lower triangle of the leading `n * n` entries with their Cholesky factor, and says whether
 * every pivot passed. The order changes with the active set, so this works in a buffer that the caller owns.
 */
export function factorInPlace(L: Float64Array, n: number, pivotTolerance: number): boolean {
  for (let j = 0; j < n; j++) {
    const top = j * n;
    const pivot = L[top + j] - dotAt(L, top, L, top, j);
    if (!(pivot > pivotTolerance * Math.abs(L[top + j]))) return false;
    L[top + j] = Math.sqrt(pivot);
    const inverse = 1 / L[top + j];
    let row = top + n;
    // Four rows at a time share each load of row j and keep four sums in flight.
    for (; row + 3 * n < n * n; row += 4 * n) {
      const second = row + n;
      const third = second + n;
      const fourth = third + n;
      let a = L[row + j];
      let b = L[second + j];
      let c = L[third + j];
      let d = L[fourth + j];
      for (let k = 0; k < j; k++) {
        const entry = L[top + k];
        a -= L[row + k] * entry;
        b -= L[second + k] * entry;
        c -= L[third + k] * entry;
        d -= L[fourth + k] * entry;
      }
      L[row + j] = a * inverse;
      L[second + j] = b * inverse;
      L[third + j] = c * inverse;
      L[fourth + j] = d * inverse;
    }
    for (; row < n * n; row += n) L[row + j] = (L[row + j] - dotAt(L, row, L, top, j)) * inverse;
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
