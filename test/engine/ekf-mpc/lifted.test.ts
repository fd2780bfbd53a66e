// The planner against the problem written out plainly, with a model and derivatives of the test's own.
import { inverse, Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';

import { expectClose, largest, open, pendulum } from './support.js';

const [N, dt] = [8, 0.15];
const Q = new Matrix([
  [4.8, 0.5],
  [0.5, 1],
]);
const R = 0.36;
const first = [0.9, -0.27, 0.09, 0.02, 0.2];

/** The Euler-discretised pendulum's filter step on [angle, rate, Σ11, Σ12, Σ22]. */
function step([angle, rate, ...upper], u) {
  const symmetric = (a, b, c) =>
    new Matrix([
      [a, b],
      [b, c],
    ]);
  const next = [
    angle + dt * rate,
    rate + dt * (-3 * Math.sin(angle) - 0.3 * rate + 1.5 * Math.cos(angle / 2) * u),
  ];
  const F = new Matrix([
    [1, dt],
    [dt * (-3 * Math.cos(angle) - 0.75 * Math.sin(angle / 2) * u), 1 - 0.3 * dt],
  ]);
  const H = Matrix.diag([0.8 + 0.8 * next[0], 0.5 + 0.2 * u]);
  const P = F.mmul(symmetric(...upper))
    .mmul(F.transpose())
    .add(symmetric(0.002, 0.001, 0.011));
  const Sigma = inverse(inverse(P).add(H.mmul(inverse(symmetric(0.055, 0.01, 0.2))).mmul(H)));
  return [...next, Sigma.get(0, 0), Sigma.get(0, 1), Sigma.get(1, 1)];
}

/** Fourth-order central differences: one row for each entry of `at`. */
function slopes(f, at, h = 1e-3) {
  return at.map((_, i) => {
    const [a, b, c, d] = [-2, -1, 1, 2].map((k) =>
      [f(at.map((value, j) => value + (i === j ? k * h : 0)))].flat(),
    );
    return a.map((_, row) => (a[row] - 8 * b[row] + 8 * c[row] - d[row]) / (12 * h));
  });
}

function cost(advance, inputs) {
  let total = 0;
  for (let k = 0, X = first; k <= N; X = advance(X, inputs[k++] ?? 0)) {
    const x = Matrix.columnVector(X.slice(0, 2));
    total += x.transpose().mmul(Q).mmul(x).get(0, 0) + 4.8 * X[2] + X[3] + X[4] + R * (inputs[k] ?? 0) ** 2;
  }
  return total;
}

const planned = (linearization) =>
  open(pendulum({ plant: { discretization: 'euler' }, inner: { linearization } })).solve();

describe('the structured solve', () => {
  it.each(['affine', 'linear'])('equals the lifted %s problem', (mode) => {
    const lifted = new Matrix(slopes((z) => step(z.slice(0, 5), z[5]), [...first, 0], 2e-4)).transpose();
    const [origin, offset] =
      mode === 'affine' ? [first, step(first, 0)] : [first.map(() => 0), first.map(() => 0)];
    const advance = (X, u) =>
      lifted
        .mmul(Matrix.columnVector([...X.map((value, i) => value - origin[i]), u]))
        .to1DArray()
        .map((value, i) => value + offset[i]);
    // The cost is quadratic, so differences with a unit step are exact.
    const gradient = (inputs) => slopes((u) => cost(advance, u), inputs, 1).flat();
    const rest = new Array(N).fill(0);
    const best = solve(
      new Matrix(slopes(gradient, rest, 1)),
      Matrix.columnVector(gradient(rest)).neg(),
    ).to1DArray();

    const solved = planned(mode);
    expectClose(solved.plan.inputs.data, best, 1e-9);
    expectClose(solved.cost, cost(advance, best), 1e-10);
  });

  it('finds a minimum of the nonlinear problem', () => {
    const solved = planned('trajectory');
    const inputs = [...solved.plan.inputs.data];
    expectClose(solved.cost, cost(step, inputs), 1e-13);
    expect(largest(slopes((u) => cost(step, u), inputs).flat())).toBeLessThan(1e-6);
    expect(solved.cost).toBeLessThan(cost(step, [...planned('affine').plan.inputs.data]));
  });
});
