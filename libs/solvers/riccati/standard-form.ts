import {
  cholesky,
  copy,
  type Matrix,
  maxAbs,
  solveLower,
  symmetricProduct,
  symmetricProductInto,
  transpose,
  transposeMultiplyInto,
} from '#linalg';

import type { StandardForm } from './doubling.js';
import { type RiccatiEquation, settings } from './riccati.types.js';

/** The Cholesky factor, unless a pivot has lost nearly all its digits. */
export function definiteFactor(S: Matrix): Matrix | null {
  const L = cholesky(S);
  for (let entry = 0; L && entry < S.data.length; entry += S.rows + 1) {
    if (L.data[entry] ** 2 < settings.singularPivot * S.data[entry]) return null;
  }
  return L;
}

/** Removes the cross weight and the inputs: A − BR⁻¹Nᵀ, BR⁻¹Bᵀ and Q − NR⁻¹Nᵀ. Null if R is singular. */
export function toStandardForm({ A, B, Q, R, N }: RiccatiEquation): StandardForm | null {
  const L = definiteFactor(R);
  if (!L) return null;
  const inputs = solveLower(L, transpose(B));
  const G = symmetricProduct('AᵀB', inputs, inputs);
  if (maxAbs(N) === 0) return { A, G, H: Q };

  const cross = solveLower(L, transpose(N));
  const H = symmetricProductInto(copy(Q), 'AᵀB', cross, cross, -1, 1);
  const n = A.rows;
  for (let i = 0; i < n; i++) {
    if (H.data[i * (n + 1)] > 8 * n * Number.EPSILON * Q.data[i * (n + 1)]) continue;
    // The cross weight cancels this state's weight, and what is left is rounding.
    for (let j = 0; j < n; j++) H.data[i * n + j] = H.data[j * n + i] = 0;
  }
  return { A: transposeMultiplyInto(copy(A), inputs, cross, -1, 1), G, H };
}
