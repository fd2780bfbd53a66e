// Symmetric eigenvalues, singular values and QR, from ml-matrix. Its iterations never end on NaN or infinity, so such a
// matrix gets NaN for every result instead.
import * as ml from 'ml-matrix';

import { unitOf } from './balance.js';
import { allFinite, scale, symmetrize } from './entrywise.js';
import { fromFunction, identity, type Matrix, toRows, zeros } from './matrix.js';

function fromLibrary(A: ml.Matrix): Matrix {
  return fromFunction(A.rows, A.columns, (i, j) => A.get(i, j));
}

/** The library's thresholds suit entries near 1, so it gets A / unit. */
function toLibrary(A: Matrix): { scaled: ml.Matrix; unit: number } {
  const unit = unitOf(A);
  return { scaled: new ml.Matrix(toRows(scale(1 / unit, A))), unit };
}

function isSolvable(A: Matrix): boolean {
  return A.data.length > 0 && allFinite(A);
}

/** A = vectors diag(values) vectorsᵀ, with the values ascending. */
export function symmetricEigen(A: Matrix): { values: Float64Array; vectors: Matrix } {
  if (!isSolvable(A)) return { values: new Float64Array(A.rows).fill(NaN), vectors: scale(NaN, A) };
  const { scaled, unit } = toLibrary(symmetrize(A));
  const result = new ml.EigenvalueDecomposition(scaled, { assumeSymmetric: true });
  return {
    values: Float64Array.from(result.realEigenvalues, (value) => value * unit),
    vectors: fromLibrary(result.eigenvectorMatrix),
  };
}

/** Ascending. */
export function symmetricEigenvalues(A: Matrix): Float64Array {
  return symmetricEigen(A).values;
}

/** The thin decomposition A = U diag(values) Vᵀ, with the values descending. */
export function svd(A: Matrix): { U: Matrix; values: Float64Array; V: Matrix } {
  const count = Math.min(A.rows, A.cols);
  if (!isSolvable(A)) {
    const [U, V] = [A.rows, A.cols].map((rows) => scale(NaN, zeros(rows, count)));
    return { U, values: new Float64Array(count).fill(NaN), V };
  }
  const { scaled, unit } = toLibrary(A);
  const result = new ml.SingularValueDecomposition(scaled, { autoTranspose: true });
  return {
    U: fromLibrary(result.leftSingularVectors),
    values: Float64Array.from(result.diagonal.slice(0, count), (value) => value * unit),
    V: fromLibrary(result.rightSingularVectors),
  };
}

/** The thin decomposition A = Q R, for A with at least as many rows as columns. */
export function qr(A: Matrix): { Q: Matrix; R: Matrix } {
  if (A.cols === 0) return { Q: A, R: identity(0) };
  const result = new ml.QrDecomposition(toRows(A));
  return { Q: fromLibrary(result.orthogonalMatrix), R: fromLibrary(result.upperTriangularMatrix) };
}
