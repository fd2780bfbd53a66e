import { describe, expect, it } from 'vitest';

import * as la from '#linalg';

import { discretizeDynamics, discretizeNoise } from '../../../libs/codesign/discretization/index.js';
import { randomMatrices, relativeError } from '../linalg/random-matrices.js';

const random = randomMatrices(3);
const slope = (f) => (f(1e-6) - f(-1e-6)) / 2e-6;
const doubleIntegrator = {
  A: la.fromRows([
    [0, 1],
    [0, 0],
  ]),
  B: la.columnVector([0, 1]),
};

describe('dynamics', () => {
  it.each(['rk4', 'zoh'] as const)('%s is exact on a double integrator', (method) => {
    const { A, B } = discretizeDynamics(doubleIntegrator, 3, method);
    expect(
      relativeError(
        A,
        la.fromRows([
          [1, 3],
          [0, 1],
        ]),
      ),
    ).toBeLessThan(1e-15);
    expect(relativeError(B, la.columnVector([4.5, 3]))).toBeLessThan(1e-15);
  });

  it('rk4 has the stability polynomial of Runge-Kutta', () => {
    const { A } = discretizeDynamics({ A: la.identity(1, -1), B: la.zeros(1, 0) }, 1, 'rk4');
    expect(A.data[0]).toBeCloseTo(1 - 1 + 1 / 2 - 1 / 6 + 1 / 24, 15);
  });

  it.each(['euler', 'rk4', 'zoh'] as const)('%s pulls derivatives back', (method) => {
    const [plant, change, seed] = [0, 1, 2].map(() => ({ A: random.dense(4), B: random.dense(4, 2) }));
    const pair = (x, y) => la.dot(x.A, y.A) + la.dot(x.B, y.B);
    const moved = (t) => ({ A: la.addScaled(plant.A, t, change.A), B: la.addScaled(plant.B, t, change.B) });
    const expected = slope((t) => pair(seed, discretizeDynamics(moved(t), 1.5, method)));
    expect(pair(discretizeDynamics(plant, 1.5, method).pullBack(seed), change)).toBeCloseTo(expected, 7);
  });
});

describe('noise', () => {
  it('integrates white acceleration', () => {
    const { W } = discretizeNoise(doubleIntegrator.A, la.diagonal([0, 1e-12]), 3, 'zoh');
    expect(
      relativeError(
        la.scale(1e12, W),
        la.fromRows([
          [9, 4.5],
          [4.5, 3],
        ]),
      ),
    ).toBeLessThan(1e-14);
  });

  it('stays accurate on a stiff plant', () => {
    const { W } = discretizeNoise(la.diagonal([-1e5, -1]), la.identity(2), 1, 'zoh');
    expect(W.data[0] / 5e-6).toBeCloseTo(1, 12);
    expect(W.data[3]).toBeCloseTo((1 - Math.exp(-2)) / 2, 10);
  });

  it.each([
    ['zoh', 0.1],
    ['zoh', 2],
    ['euler', 2],
  ] as const)('%s over %d pulls derivatives back', (method, dt) => {
    const [A, dA, W, dW, seed] = [
      random.dense(4),
      random.dense(4),
      random.definite(4),
      random.definite(4),
      random.dense(4),
    ];
    const expected = slope((t) =>
      la.dot(seed, discretizeNoise(la.addScaled(A, t, dA), la.addScaled(W, t, dW), dt, method).W),
    );
    const pulled = discretizeNoise(A, W, dt, method).pullBack(seed);
    expect((la.dot(pulled.A, dA) + la.dot(pulled.W, dW)) / expected).toBeCloseTo(1, 7);
  });
});
