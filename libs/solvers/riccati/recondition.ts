// Where the states are nearly dependent, as in a companion form, large terms cancel in AᵀPA, and the error in P
// grows as the square of what rounding the data would cause. A rough P gives states in which nothing cancels:
// those where it is the identity.
import {
  diagonalRoots,
  type Matrix,
  multiplyTranspose,
  solveLower,
  sumBounds,
  transposeMultiply,
} from '#linalg';
import { contractingCoordinates } from '#solvers/lyapunov';

import type { Candidate } from './candidate.js';
import { isAcceptable, refine } from './newton.js';
import {
  type RiccatiEquation,
  type RiccatiOptions,
  type RiccatiSolution,
  settings,
} from './riccati.types.js';

export type Rough = Pick<RiccatiSolution, 'P' | 'Ac'>;

interface Reconditioned {
  readonly equation: RiccatiEquation;
  /** A matrix that drives the old states, as it drives the new. */
  inputs(B: Matrix): Matrix;
  /** A solution in the old states, if it passes `examine` there too. */
  restore(
    found: RiccatiSolution,
    examine: (P: Matrix, gain: Matrix) => Candidate | null,
    options: RiccatiOptions,
  ): RiccatiSolution | null;
}

/** Compares the diagonal of P with what that of AcᵀPAc would be if P had no off-diagonal entries to cancel it. */
export function isIllConditioned({ P, Ac }: Rough): boolean {
  const sizes = sumBounds(diagonalRoots(P));
  return sizes.some((size, j) => {
    let terms = 0;
    for (let i = 0; i < P.rows; i++) terms += (Ac.data[i * P.rows + j] * sizes[i]) ** 2;
    return terms > settings.maxCancellation * size * size;
  });
}

/** Null if the states are good as they are. */
export function recondition({ A, B, Q, R, N }: RiccatiEquation, rough: Rough): Reconditioned | null {
  const change = isIllConditioned(rough) && contractingCoordinates(rough.P);
  if (!change) return null;
  const inputs = (M: Matrix): Matrix => transposeMultiply(change.L, M);
  return {
    equation: {
      A: change.dynamics(A),
      B: inputs(B),
      Q: change.enter('backward', Q),
      R,
      N: solveLower(change.L, N),
    },
    inputs,
    restore({ P, K }, examine, options) {
      const start = examine(change.leave('backward', P), multiplyTranspose(K, change.L));
      // A Newton step here would bring back the error.
      const solution = refine(start, examine, options, 0);
      return solution && isAcceptable(solution) ? { ...solution, reconditioned: true } : null;
    },
  };
}
