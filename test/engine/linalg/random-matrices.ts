import { QrDecomposition } from 'ml-matrix';

import {
  addIdentity,
  fromFunction,
  fromRows,
  frobeniusNorm,
  type Matrix,
  multiplyTranspose,
  subtract,
  toRows,
} from '#linalg';

/** A seeded source of matrices with entries uniform in [−1, 1). */
export function randomMatrices(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) / 2 ** 31;
  };
  const dense = (rows: number, cols = rows) => fromFunction(rows, cols, uniform);
  const definite = (n: number, shift = 0.5) => {
    const F = dense(n);
    return addIdentity(multiplyTranspose(F, F), shift);
  };
  const orthogonal = (n: number) =>
    fromRows(new QrDecomposition(toRows(dense(n))).orthogonalMatrix.to2DArray());
  return { uniform, dense, definite, orthogonal };
}

export function relativeError(actual: Matrix, expected: Matrix) {
  return frobeniusNorm(subtract(actual, expected)) / (frobeniusNorm(expected) || 1);
}
