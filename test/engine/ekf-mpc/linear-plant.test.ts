// On a linear plant the plan is the finite-horizon regulator's, and the covariances are the Kalman filter's.
import { inverse, Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';

import { ekfMpc } from '../../../libs/codesign/ekf-mpc/index.js';
import { merged } from '../problem/support.js';
import { expectClose, expectExactGradient, MODES, open } from './support.js';

const DATA = {
  A: [
    [0.9, 0.3, 0],
    [-0.2, 0.8, 0.1],
    [0.1, 0, 1.02],
  ],
  B: [
    [0, 0.2],
    [1, 0],
    [0.3, 0.5],
  ],
  C: [
    [1, 0, 0.5],
    [0, 1, 0],
  ],
  Q: Matrix.diag([2, 1, 3]).to2DArray(),
  R: Matrix.diag([0.5, 0.2]).to2DArray(),
  N: [
    [0.1, 0],
    [0, -0.2],
    [0.3, 0.1],
  ],
  W: Matrix.diag([0.01, 0.02, 0.03]).to2DArray(),
  V: Matrix.diag([0.1, 0.4]).to2DArray(),
};
const [MEAN, VARIANCE] = [[1, -2, 0.5], 0.7];

function documentOf({ A, B, C, Q, R, N, W, V }, inner = {}, terminal = undefined) {
  return {
    task: 'evaluate',
    plant: { A, B, C },
    noise: { W, V },
    prior: { mean: MEAN, covariance: VARIANCE },
    weights: { Q, R, N, ...(terminal && { terminal }) },
    inner: { kind: 'ekf-mpc', ...inner },
  };
}

function textbook(data, horizon, terminal = data.Q, variance = VARIANCE) {
  const { A, B, C, Q, R, N, W, V } = Object.fromEntries(
    Object.entries(data).map(([name, rows]) => [name, new Matrix(rows)]),
  );
  let [P, Sigma, estimation] = [new Matrix(terminal), Matrix.eye(3).mul(variance), 0];
  for (let k = 0; k < horizon; k++) {
    const cross = A.transpose().mmul(P).mmul(B).add(N);
    const saving = cross.mmul(inverse(B.transpose().mmul(P).mmul(B).add(R))).mmul(cross.transpose());
    P = A.transpose().mmul(P).mmul(A).add(Q).sub(saving);
    P = Matrix.add(P, P.transpose()).div(2);
    estimation += Q.mmul(Sigma).trace();
    const predicted = A.mmul(Sigma).mmul(A.transpose()).add(W);
    Sigma = inverse(inverse(predicted).add(C.transpose().mmul(inverse(V)).mmul(C)));
  }
  const x = Matrix.columnVector(MEAN);
  return {
    control: x.transpose().mmul(P).mmul(x).get(0, 0),
    estimation: estimation + new Matrix(terminal).mmul(Sigma).trace(),
    costate: P.mmul(x).mul(2).to1DArray(),
  };
}

function expectTextbook(solved, expected) {
  expectClose(solved.control, expected.control, 1e-11);
  expectClose(solved.estimation, expected.estimation, 1e-11);
  expectClose(solved.plan.meanCostates.data.subarray(0, 3), expected.costate, 1e-10);
}

describe('a linear plant', () => {
  it('costs what LQR and the Kalman recursion say, with a cross weight and a terminal one', () => {
    const terminal = Matrix.diag([9, 5, 7]).to2DArray();
    expectTextbook(open(documentOf(DATA, { horizon: 15 }, terminal)).solve(), textbook(DATA, 15, terminal));
  });

  it.each(MODES)('has the same control cost in the %s model', (linearization) => {
    expectClose(open(documentOf(DATA, { linearization })).solve().control, textbook(DATA, 12).control, 1e-11);
  });

  it('is planned exactly where it grows by 1e20 over the horizon', () => {
    const unstable = { ...DATA, A: new Matrix(DATA.A).mul(1.5).to2DArray() };
    expectTextbook(expectExactGradient(documentOf(unstable, { horizon: 120 })), textbook(unstable, 120));
  });

  it('plans from the probing covariance', () => {
    expectTextbook(open(documentOf(DATA, { probing: 3 })).solve(), textbook(DATA, 12, DATA.Q, 3));
  });

  it('loses no digits to a vague prior and a sharp sensor', () => {
    const sharp = { ...DATA, C: Matrix.eye(3).to2DArray(), V: Matrix.eye(3).mul(1e-7).to2DArray() };
    const { inner, point, solve } = open(documentOf(sharp, { probing: 1e8 }));
    expectClose(
      inner.report(point, solve().solution).scenarios[0].plan.variances[1],
      [1e-7, 1e-7, 1e-7],
      1e-9,
    );
  });

  it('drops a sensor that is not fitted, and scales one that has a gain', () => {
    const { solve } = open(documentOf(DATA), { sensors: [1], sensorGains: Float64Array.of(0.5) });
    expectTextbook(solve(), textbook({ ...DATA, C: [[0, 0.5, 0]], V: [[0.4]] }, 12));
    const blind = textbook({ ...DATA, C: [[0, 0, 0]], V: [[1]] }, 12);
    expectTextbook(open(documentOf(DATA), { sensors: [] }).solve(), blind);
    expectTextbook(open(merged(documentOf(DATA), { plant: { C: null }, noise: { V: null } })).solve(), blind);
  });

  it('runs free where it has no inputs', () => {
    const document = merged(documentOf(DATA), { plant: { B: null }, weights: { R: null, N: null } });
    const zero = Matrix.zeros(3, 2).to2DArray();
    expectTextbook(expectExactGradient(document), textbook({ ...DATA, B: zero, N: zero }, 12));
  });

  it('is planned where an input is free of charge and has no effect', () => {
    const idle = { ...DATA, B: DATA.B.map(([first]) => [first, 0]), R: Matrix.zeros(2, 2).to2DArray(), N: 0 };
    const expected = textbook({ ...idle, R: Matrix.diag([0, 1]), N: Matrix.zeros(3, 2) }, 12);
    expectClose(
      expectExactGradient(merged(documentOf(idle), { weights: { N: null } })).control,
      expected.control,
      1e-11,
    );
  });

  it('is held exactly by zoh, with its noise density integrated', () => {
    // dx/dt = -2x + u + 1 over half a second.
    const decay = Math.exp(-1);
    const shared = {
      task: 'evaluate',
      prior: { mean: 1, covariance: 1 },
      weights: { Q: 1, R: 1 },
      inner: { kind: 'ekf-mpc' },
    };
    const plant = (dynamics) => ({
      states: [{ name: 'x', dynamics }],
      inputs: [{ name: 'u' }],
      outputs: 'x',
    });
    const continuous = open({
      ...shared,
      plant: { ...plant('-2*x + u + 1'), time: 'continuous', dt: 0.5, discretization: 'zoh' },
      noise: { kind: 'spectral-density', W: 3, V: 0.1 },
    }).solve();
    const discrete = open({
      ...shared,
      plant: plant(`${decay}*x + ${(1 - decay) / 2}*(u + 1)`),
      noise: { W: (3 * (1 - decay ** 2)) / 4, V: 0.2 },
    }).solve();
    expectClose([continuous.control, continuous.estimation], [discrete.control, discrete.estimation], 1e-13);
  });

  it.each(MODES)('stores the sensitivity of the %s cost to each matrix', (linearization) => {
    const costOf = (data) => open(documentOf(data, { linearization, horizon: 5 })).solve();
    const { sensitivities } = ekfMpc.expandDuals(costOf(DATA).solution)[0].plan;
    expect(Object.keys(sensitivities).sort()).toEqual(Object.keys(DATA).sort());
    for (const [name, rows] of Object.entries(DATA)) {
      const direction = new Matrix(rows.map((row, i) => row.map((_, j) => Math.cos(1 + i + j + i * j))));
      const moved = (step) =>
        costOf({ ...DATA, [name]: Matrix.mul(direction, step).add(rows).to2DArray() }).cost;
      expectClose(
        direction.clone().mul(sensitivities[name]).sum(),
        (moved(1e-6) - moved(-1e-6)) / 2e-6,
        1e-6,
      );
    }
  });
});
