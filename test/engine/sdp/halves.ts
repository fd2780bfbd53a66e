import { expect } from 'vitest';

import * as la from '#linalg';

import { sdpRoute } from '../../../libs/codesign/steady-state/sdp/index.js';
import { randomMatrices } from '../linalg/random-matrices.js';

export const request = { interrupt: () => {}, explain: true };

export const half = (plants, options = {}): any => ({
  side: 'control',
  plants: [plants].flat(),
  gammaSquared: null,
  effortCap: null,
  varianceCap: null,
  certificateMask: null,
  gainMask: null,
  gainPenalty: null,
  ...options,
});

export function solve(problem, route: any = sdpRoute, extra = {}) {
  const outcome = route.solve(problem, { ...request, ...extra });
  expect(outcome.message).toBeUndefined();
  return outcome;
}

export function randomPlant(seed, n = 4, m = 2, radius = 1.05) {
  const random = randomMatrices(seed);
  const [A, H] = [random.dense(n), random.definite(n + m)];
  return {
    A: la.scale(radius / la.spectralRadius(A), A),
    B: random.dense(n, m),
    Q: la.block(H, 0, 0, n, n),
    N: la.block(H, 0, n, n, m),
    R: la.block(H, n, n, m, m),
    W: random.definite(n),
  };
}

/** A plant from lists of rows. A number stands for that multiple of the identity. */
export function plantOf({ A, B, Q = 1 as any, R = 1 as any, W = 1 as any }) {
  const [n, m] = [B.length, B[0].length];
  const read = (rows, order) => (typeof rows === 'number' ? la.identity(order, rows) : la.fromRows(rows));
  return { A: read(A, n), B: la.fromRows(B), Q: read(Q, n), R: read(R, m), W: read(W, n), N: la.zeros(n, m) };
}

export const mask = (rows, cols, allowed) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => allowed(i, j)));

export const failedMeasurements = (problem, solution) =>
  sdpRoute
    .audit(problem, solution)
    .measurements.filter(({ value, tolerance }) => !(value <= tolerance))
    .map(({ name }) => name);
