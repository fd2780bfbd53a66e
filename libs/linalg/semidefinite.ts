import { block } from './blocks.js';
import { maxAbs, scaleRowsAndColumns } from './entrywise.js';
import { choleskyInto } from './factorizations.js';
import { copy, diagonalOf, type Matrix, zeros } from './matrix.js';
import { symmetricProduct } from './products.js';
import { symmetricEigen } from './spectral.js';

/** A pivot may have lost this many times more of its diagonal entry than the one that has lost least. */
const PIVOT_SLACK = 10;

/**
 * The largest of the pivots that have kept most of their diagonal entries, or -1 if none has kept `tolerance`.
 * A small entry may be what cancellation left, and dividing by it would spread its error over the large ones.
 */
function choosePivot(remaining: Float64Array, original: Float64Array, tolerance: number): number {
  const shares = remaining.map((entry, i) => (original[i] > 0 ? entry / original[i] : 0));
  const least = Math.max(tolerance, Math.max(...shares) / PIVOT_SLACK);
  return shares.reduce(
    (pivot, share, i) => (share > least && (pivot < 0 || remaining[i] > remaining[pivot]) ? i : pivot),
    -1,
  );
}

/**
 * F with F Fᵀ = A and as many columns as A has rank, by Cholesky with diagonal pivoting. Each pivot is
 * measured against its own diagonal entry, so the rank does not depend on the units of A's rows.
 * What is negative in A is dropped.
 */
export function semidefiniteFactor(A: Matrix, tolerance: number = 8 * A.rows * Number.EPSILON): Matrix {
  const n = A.rows;
  const original = diagonalOf(A);
  const remaining = original.slice();
  const F = zeros(n);
  const f = F.data;
  let rank = 0;
  for (; rank < n; rank++) {
    const pivot = choosePivot(remaining, original, tolerance);
    if (pivot < 0) break;
    const root = Math.sqrt(remaining[pivot]);
    f[pivot * n + rank] = root;
    remaining[pivot] = 0;
    for (let i = 0; i < n; i++) {
      if (!(remaining[i] > 0)) continue;
      let sum = A.data[i * n + pivot];
      for (let k = 0; k < rank; k++) sum -= f[i * n + k] * f[pivot * n + k];
      f[i * n + rank] = sum / root;
      remaining[i] -= (sum / root) ** 2;
    }
  }
  return block(F, 0, 0, n, rank);
}

/** The symmetric square root, with negative eigenvalues taken as 0. */
export function semidefiniteRoot(A: Matrix): Matrix {
  const { values, vectors } = symmetricEigen(A);
  const roots = values.map((value) => Math.sqrt(Math.max(value, 0)));
  return symmetricProduct('ABᵀ', scaleRowsAndColumns(null, vectors, roots), vectors);
}

/**
 * Whether a symmetric A is semidefinite once each diagonal entry is raised a little: by a share of itself, so
 * that no choice of units hides a fault, and by a trace of the largest entry, which cancellation can leave anywhere.
 */
export function isSemidefinite(A: Matrix, ofDiagonal = 1e-8, ofLargest = 2e-12): boolean {
  const largest = maxAbs(A);
  const raised = copy(A);
  for (let entry = 0; entry < A.data.length; entry += A.rows + 1) {
    raised.data[entry] += ofDiagonal * Math.abs(A.data[entry]) + ofLargest * largest;
  }
  return largest === 0 || choleskyInto(raised, raised);
}
