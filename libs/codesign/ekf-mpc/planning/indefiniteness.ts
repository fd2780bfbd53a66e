import { addIdentity, cholesky, type Matrix, scaleRowsAndColumns, symmetricEigenvalues } from '#linalg';

/** The largest magnitude of each diagonal entry over the matrices, or 1 where all are zero. */
export function largestVariances(matrices: readonly Matrix[]): Float64Array {
  const n = matrices[0].rows;
  return Float64Array.from(
    { length: n },
    (_, i) => matrices.reduce((most, { data }) => Math.max(most, Math.abs(data[i * (n + 1)])), 0) || 1,
  );
}

/**
 * For each matrix, how far its least eigenvalue is below zero once the states are scaled by their largest
 * variances. Anything under `negligible` counts as zero, which a Cholesky factorisation shows cheaply.
 */
export function indefiniteness(matrices: readonly Matrix[], negligible: number): number[] {
  const scales = largestVariances(matrices).map((variance) => 1 / Math.sqrt(variance));
  return matrices.map((Sigma) => {
    const scaled = scaleRowsAndColumns(scales, Sigma, scales);
    return cholesky(addIdentity(scaled, negligible)) ? 0 : -symmetricEigenvalues(scaled)[0];
  });
}
