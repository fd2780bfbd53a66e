// Diagonal scaling cannot help a plant whose states are nearly dependent. Balanced coordinates, in which the LQR
// design's cost-to-go and covariance are both diagonal, can: Moore, "Principal Component Analysis in Linear Systems"
// (1981). They fit only a half with no option that speaks of single states.
import {
  addScaled,
  blockDiagonal,
  cholesky,
  congruence,
  diagonal,
  diagonalOf,
  identity,
  type Matrix,
  multiply,
  multiplyTranspose,
  solveLowerTranspose,
  symmetricEigen,
  transpose,
  transposeCongruence,
  transposeMultiply,
} from '#linalg';
import { solveLyapunov } from '#solvers/lyapunov';
import { solveRiccati } from '#solvers/riccati';

import type { Interrupt } from '../../inner/inner-problem.js';
import type { HalfDuals, HalfProblem, Plant, Sensitivities } from '../half.types.js';

/** The share of its diagonal that is added to a cost-to-go, which may be singular. */
const REGULARIZATION = 1e-9;

/** The user's state is T times the new one. */
export interface Coordinates {
  readonly T: Matrix;
  readonly inverse: Matrix;
}

export function isInvariant({ certificateMask, gainMask, varianceCap, gainPenalty }: HalfProblem): boolean {
  return !certificateMask && !gainMask && !varianceCap && !gainPenalty;
}

export function balancedCoordinates(plant: Plant, interrupt: Interrupt): Coordinates | null {
  const lqr = solveRiccati(plant, { interrupt });
  if (lqr.status === 'failed') return null;
  const L = cholesky(addScaled(lqr.P, REGULARIZATION, diagonal(diagonalOf(lqr.P))));
  const Sigma = solveLyapunov(lqr.Ac, plant.W);
  if (!L || !Sigma) return null;
  const { vectors } = symmetricEigen(transposeCongruence(L, Sigma));
  return { T: solveLowerTranspose(L, vectors), inverse: transpose(multiply(L, vectors)) };
}

export function inCoordinates(problem: HalfProblem, coordinates: Coordinates | null): HalfProblem {
  if (!coordinates) return problem;
  const { T, inverse } = coordinates;
  const plants = problem.plants.map(({ A, B, Q, R, N, W }) => ({
    A: multiply(inverse, A, T),
    B: multiply(inverse, B),
    Q: transposeCongruence(T, Q),
    R,
    N: transposeMultiply(T, N),
    W: congruence(inverse, W),
  }));
  return { ...problem, plants };
}

export function restoreGain(K: Matrix, coordinates: Coordinates | null): Matrix {
  return coordinates ? multiply(K, coordinates.inverse) : K;
}

export function restoreSensitivities(
  list: readonly Sensitivities[],
  coordinates: Coordinates | null,
): readonly Sensitivities[] {
  if (!coordinates) return list;
  const { T, inverse } = coordinates;
  return list.map(({ A, B, Q, R, N, W }) => ({
    A: multiplyTranspose(transposeMultiply(inverse, A), T),
    B: transposeMultiply(inverse, B),
    Q: congruence(T, Q),
    R,
    N: multiply(T, N),
    W: transposeCongruence(inverse, W),
  }));
}

export function restoreDuals(duals: HalfDuals, coordinates: Coordinates | null): HalfDuals {
  if (!coordinates) return duals;
  const { inverse } = coordinates;
  const { lyapunov, inputVariance, boundedReal } = duals.multipliers;
  const restore = (S: Matrix): Matrix => transposeCongruence(blockDiagonal(inverse, inverse), S);
  const inputs = identity((inputVariance?.rows ?? inverse.rows) - inverse.rows);
  const multipliers = {
    ...duals.multipliers,
    ...(lyapunov && { lyapunov: lyapunov.map(restore) }),
    ...(inputVariance && {
      inputVariance: transposeCongruence(blockDiagonal(inputs, inverse), inputVariance),
    }),
    ...(boundedReal && { boundedReal: boundedReal.map(restore) }),
  };
  return { ...duals, multipliers, sensitivities: restoreSensitivities(duals.sensitivities, coordinates) };
}

/**
 * To first order, how much the value can change when each of the user's numbers is rounded once. The change of
 * coordinates does about that, and the solver's residuals cannot show it.
 */
export function roundingError(plants: readonly Plant[], sensitivities: readonly Sensitivities[]): number {
  let sum = 0;
  plants.forEach((plant, k) => {
    for (const name of ['A', 'B', 'Q', 'R', 'N', 'W'] as const) {
      plant[name].data.forEach((entry, i) => (sum += Math.abs(entry * sensitivities[k][name].data[i])));
    }
  });
  return Number.EPSILON * sum;
}
