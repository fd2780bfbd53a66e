// Cholesky and LU in place, by the recursive splitting of Gustavson, "Recursion Leads to Automatic Variable
// Blocking for Dense Linear-Algebra Algorithms" (1997). Addresses and strides are in bytes.
import { product } from './product';
import { subtractMultiple, swapRows } from './rows';
import { solveLower, splitPoint } from './triangular';

const CHOLESKY_LEAF = 16;
const LU_LEAF = 8;

/** Replaces the upper triangle of A by U, where A = UᵀU. False if a pivot is not positive and finite. */
export function choleskyUpper(n: i32, a: i32, row: i32): bool {
  if (n > CHOLESKY_LEAF) {
    const top = splitPoint(n);
    const right = a + top * 8;
    const corner = right + top * row;
    if (!choleskyUpper(top, a, row)) return false;
    solveLower(top, n - top, a, 8, row, right, row, false);
    product(n - top, n - top, top, -1, right, 8, row, right, row, 8, corner, row, true, true);
    return choleskyUpper(n - top, corner, row);
  }
  for (let i = 0; i < n; i++) {
    const diagonal = a + i * (row + 8);
    const pivot = load<f64>(diagonal);
    if (!(pivot > 0 && pivot < Infinity)) return false;
    const root = sqrt(pivot);
    const inverse = 1 / root;
    store<f64>(diagonal, root);
    for (let j = 1; j < n - i; j++) store<f64>(diagonal + j * 8, load<f64>(diagonal + j * 8) * inverse);
    for (let j = 1; j < n - i; j++) {
      const entry = diagonal + j * 8;
      inline.always(subtractMultiple(entry + j * row, entry, n - i - j, load<f64>(entry)));
    }
  }
  return true;
}

/**
 * Factors `count` columns of the n × n matrix A, from column `first`, with partial pivoting in which each
 * row counts by its entry in `weights`. Whole rows are swapped, and so are their entries in `weights` and
 * `order`. False if a pivot is zero or not finite.
 */
export function luColumns(n: i32, a: i32, weights: i32, order: i32, first: i32, count: i32): bool {
  const row = n * 8;
  if (count > LU_LEAF) {
    const left = splitPoint(count);
    const corner = a + first * (row + 8);
    const right = corner + left * 8;
    const below = corner + left * row;
    if (!luColumns(n, a, weights, order, first, left)) return false;
    solveLower(left, count - left, corner, row, 8, right, row, true);
    // prettier-ignore
    product(n - first - left, count - left, left, -1, below, row, 8, right, row, 8, below + left * 8, row, true, false);
    return luColumns(n, a, weights, order, first + left, count - left);
  }
  for (let j = first; j < first + count; j++) {
    let pivotRow = j;
    let largest = 0.0;
    for (let i = j; i < n; i++) {
      const size = abs(load<f64>(a + i * row + j * 8)) * load<f64>(weights + i * 8);
      if (size > largest) {
        largest = size;
        pivotRow = i;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return false;
    if (pivotRow !== j) {
      swapRows(a + j * row, a + pivotRow * row, n);
      swapRows(weights + j * 8, weights + pivotRow * 8, 1);
      swapRows(order + j * 8, order + pivotRow * 8, 1);
    }
    const diagonal = a + j * (row + 8);
    const inverse = 1 / load<f64>(diagonal);
    for (let entry = diagonal + row; entry < a + n * row; entry += row) {
      const factor = load<f64>(entry) * inverse;
      store<f64>(entry, factor);
      inline.always(subtractMultiple(entry + 8, diagonal + 8, first + count - j - 1, factor));
    }
  }
  return true;
}
