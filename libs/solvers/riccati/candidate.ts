// What a trial P implies: its best gain, its loop, and how far it is from solving the equation.
import {
  addScaledInto,
  boundTransposeProduct,
  choleskySolve,
  cholesky,
  copy,
  diagonalRoots,
  type Matrix,
  multiply,
  multiplyInto,
  relativeSize,
  scale,
  subtract,
  sumBounds,
  symmetricProductInto,
  symmetrizeInto,
  transpose,
  transposeMultiplyInto,
} from '#linalg';

import type { RiccatiEquation, RiccatiSolution } from './riccati.types.js';
import { definiteFactor } from './standard-form.js';

/** The share of its diagonal that is added to a singular R + BᵀPB. */
const DAMPING = 1e-9;
const DAMPED_STEPS = 3;

export type Candidate = Omit<RiccatiSolution, 'status' | 'loop'>;

/** The cost of a step under u = Kx: Q + NK + KᵀNᵀ + KᵀRK. */
export function stageCost({ Q, R, N }: Pick<RiccatiEquation, 'Q' | 'R' | 'N'>, K: Matrix): Matrix {
  const cost = transposeMultiplyInto(copy(Q), K, multiplyInto(transpose(N), R, K, 1, 2), 1, 1);
  return symmetrizeInto(cost, cost);
}

/** The Cholesky factor of S, or if S is singular, of S with a little added to its diagonal. */
function dampedFactor(S: Matrix): { L: Matrix | null; damped: boolean } {
  const L = definiteFactor(S);
  if (L) return { L, damped: false };
  const raised = copy(S);
  for (let entry = 0; entry < S.data.length; entry += S.rows + 1) {
    raised.data[entry] = Math.abs(S.data[entry]) * (1 + DAMPING) || 1;
  }
  return { L: cholesky(raised), damped: true };
}

/** `next` prices the next state: P itself, or in a game P with what the worst disturbance adds. */
export function examine(
  equation: RiccatiEquation,
  P: Matrix,
  next: Matrix,
  lastGain?: Matrix,
): Candidate | null {
  const { A, B, Q, R, N } = equation;
  const PB = multiply(next, B);
  const S = symmetricProductInto(copy(R), 'AᵀB', B, PB, 1, 1);
  const { L, damped } = dampedFactor(S);
  if (!L) return null;
  const F = transposeMultiplyInto(transpose(N), PB, A, 1, 1);
  const K = damped && lastGain ? copy(lastGain) : scale(-1, choleskySolve(L, F));
  // Where S is singular, as with two free inputs that do the same, many gains solve SK = −F.
  // Damped steps find one near the last.
  for (let step = 0; damped && step < DAMPED_STEPS; step++) {
    addScaledInto(K, K, -1, choleskySolve(L, multiplyInto(copy(F), S, K, 1, 1)));
  }
  const Ac = multiplyInto(copy(A), B, K, 1, 1);
  // In this form an error in K enters only squared.
  const defect = symmetricProductInto(
    subtract(stageCost(equation, K), P),
    'AᵀB',
    Ac,
    multiply(next, Ac),
    1,
    1,
  );
  const sizes = sumBounds(
    diagonalRoots(P),
    diagonalRoots(Q),
    boundTransposeProduct(K, diagonalRoots(R)),
    boundTransposeProduct(Ac, diagonalRoots(next)),
  );
  return { P, K, Ac, inputFactor: L, defect, residual: relativeSize(defect, sizes) };
}
