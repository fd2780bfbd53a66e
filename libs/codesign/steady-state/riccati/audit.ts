// Checks a stored Riccati solution by substituting it into the optimality conditions. It calls no solver.
// Each residual is measured entry by entry against the terms it is the sum of, so units do not matter.
import {
  add,
  addIdentity,
  addScaled,
  boundProduct,
  boundTransposeProduct,
  cholesky,
  congruence,
  diagonalRoots,
  dot,
  isSemidefinite,
  type Matrix,
  multiply,
  relativeSize,
  scale,
  semidefiniteFactor,
  spectralRadius,
  subtract,
  sumBounds,
  trace,
  transpose,
  transposeCongruence,
  transposeMultiply,
} from '#linalg';

import type { HalfAudit, HalfProblem, Measurement, Plant } from '../half.types.js';
import { type RiccatiHalf, sensitivitiesOf } from './solution.js';

export const RESIDUAL_TOLERANCE = 1e-8;
const CAP_TOLERANCE = 1e-6;

const residual = (name: string, value: number): Measurement => ({
  name,
  value,
  tolerance: RESIDUAL_TOLERANCE,
});
const holds = (name: string, condition: boolean): Measurement => ({
  name,
  value: condition ? 0 : 1,
  tolerance: 0,
});
const share = (difference: number, size: number): number =>
  difference === 0 ? 0 : Math.abs(difference / size);
const magnitudes = (A: Matrix): Matrix => ({ ...A, data: A.data.map(Math.abs) });

/** How far Σ is from Ac Σ Acᵀ + W, where `sizes` bounds the states. */
export function lyapunovResidual(Ac: Matrix, Sigma: Matrix, W: Matrix, sizes = diagonalRoots(Sigma)): number {
  return relativeSize(
    subtract(add(congruence(Ac, Sigma), W), Sigma),
    sumBounds(sizes, boundProduct(Ac, sizes)),
  );
}

/** The largest error in a matrix, as a share of the magnitudes that were summed in the same entry. */
function entrywiseError(error: Matrix, terms: Matrix): number {
  return error.data.reduce((largest, entry, i) => Math.max(largest, share(entry, terms.data[i])), 0);
}

/** With Λ = P Ac, the costate of the next state: P = stage + (A + BK)ᵀΛ, and RK + Nᵀ + BᵀΛ = 0. */
function optimality(
  { A, B, Q, N, W }: Plant,
  R: Matrix,
  gammaSquared: number | null,
  { P, K, Ac }: RiccatiHalf,
): Measurement[] {
  const feedback = add(A, multiply(B, K));
  const costate = multiply(P, Ac);
  const cross = multiply(N, K);
  const stage = add(Q, cross, transpose(cross), transposeCongruence(K, R));
  const price = diagonalRoots(P);
  const stateSizes = sumBounds(
    price,
    diagonalRoots(Q),
    boundTransposeProduct(K, diagonalRoots(R)),
    boundTransposeProduct(Ac, price),
    boundTransposeProduct(A, price),
  );
  const inputSizes = sumBounds(diagonalRoots(R), boundTransposeProduct(B, price));

  const attack = gammaSquared === null ? 0 : 1 / gammaSquared;
  const loopError = subtract(addScaled(feedback, attack, multiply(W, costate)), Ac);
  const loopTerms = addScaled(
    add(magnitudes(A), multiply(magnitudes(B), magnitudes(K))),
    attack,
    multiply(magnitudes(W), magnitudes(P), magnitudes(Ac)),
  );
  return [
    residual('loop', entrywiseError(loopError, loopTerms)),
    residual(
      'riccati',
      relativeSize(subtract(add(stage, transposeMultiply(feedback, costate)), P), stateSizes),
    ),
    residual(
      'stationarity',
      relativeSize(add(multiply(R, K), transpose(N), transposeMultiply(B, costate)), inputSizes, stateSizes),
    ),
  ];
}

function capConditions(cap: number, { K, Sigma, effortMultiplier }: RiccatiHalf): Measurement[] {
  const slack = cap - trace(congruence(K, Sigma));
  return [
    { name: 'effort-cap', value: share(Math.min(0, slack), cap), tolerance: CAP_TOLERANCE },
    {
      name: 'complementarity',
      value: effortMultiplier === 0 ? 0 : share(slack, cap),
      tolerance: CAP_TOLERANCE,
    },
    holds('multiplier-sign', (effortMultiplier ?? -1) >= 0),
  ];
}

/** γ²I − EᵀXE is definite, and X is the least solution: its worst-case loop is stable. */
function gameConditions({ W }: Plant, gammaSquared: number, { P, Ac }: RiccatiHalf): Measurement[] {
  const margin = addIdentity(scale(-1, transposeCongruence(semidefiniteFactor(W), P)), gammaSquared);
  return [
    holds('attenuation', cholesky(margin) !== null),
    holds('worst-case-stability', spectralRadius(Ac) < 1),
  ];
}

export function auditRiccati(problem: HalfProblem, half: RiccatiHalf): HalfAudit {
  const {
    plants: [plant],
    effortCap,
  } = problem;
  const gammaSquared = typeof problem.gammaSquared === 'number' ? problem.gammaSquared : null;
  const multiplier = effortCap === null ? 0 : (half.effortMultiplier ?? NaN);
  const R = addIdentity(plant.R, multiplier);
  const value = Math.max(0, dot(half.P, plant.W) - multiplier * (effortCap ?? 0));
  const measurements = [
    ...optimality(plant, R, gammaSquared, half),
    residual('covariance', lyapunovResidual(half.Ac, half.Sigma, plant.W)),
    residual('input-weight', relativeSize(subtract(half.R, R), diagonalRoots(R))),
    residual('value', share(half.value - value, value)),
    holds('dual-feasibility', isSemidefinite(half.P) && half.gammaSquared === gammaSquared),
    ...(effortCap === null ? [] : capConditions(effortCap, half)),
    ...(gammaSquared === null ? [] : gameConditions(plant, gammaSquared, half)),
  ];
  return { value, sensitivities: [sensitivitiesOf({ ...half, gammaSquared })], measurements };
}
