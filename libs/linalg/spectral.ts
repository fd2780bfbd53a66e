// Symmetric eigenvalues, from ml-matrix. Its iteration never ends on NaN or infinity, so such a matrix gets NaN for
// every result instead.
import * as ml from 'ml-matrix';

import { unitOf } from './balance.js';
import { allFinite, scale, symmetrize } from './entrywise.js';
import { fromRows, type Matrix, toRows } from './matrix.js';

/** A = vectors diag(values) vectorsᵀ, with the values ascending. */
export function symmetricEigen(A: Matrix): { values: Float64Array; vectors: Matrix } {
  if (A.rows === 0 || !allFinite(A))
    return { values: new Float64Array(A.rows).fill(NaN), vectors: scale(NaN, A) };
  // The library's thresholds suit entries near 1.
  const symmetric = symmetrize(A);
  const unit = unitOf(symmetric);
  const scaled = new ml.Matrix(toRows(scale(1 / unit, symmetric)));
  const result = new ml.EigenvalueDecomposition(scaled, { assumeSymmetric: true });
  return {
    values: Float64Array.from(result.realEigenvalues, (value) => value * unit),
    vectors: fromRows(result.eigenvectorMatrix.to2DArray()),
  };
}

/** Ascending. */
export function symmetricEigenvalues(A: Matrix): Float64Array {
  return symmetricEigen(A).values;
}
