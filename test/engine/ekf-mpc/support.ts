import { expect } from 'vitest';

import { ekfMpc } from '../../../libs/codesign/ekf-mpc/index.js';
import { compiled, merged } from '../problem/support.js';

export const MODES = ['trajectory', 'affine', 'linear'];

/** A pendulum whose angle sensor reads better away from the vertical. Every datum has a parameter in it. */
export const pendulum = (...patches: object[]) =>
  patches.reduce(merged, {
    task: 'evaluate',
    parameters: [
      { name: 'k', nominal: 3 },
      { name: 'b', nominal: 1.5 },
      { name: 'c', nominal: 0.8 },
      { name: 'noise', nominal: 1.1 },
      { name: 'start', nominal: 0.9 },
      { name: 'price', nominal: 1.2 },
      { name: 'room', nominal: 1 },
    ],
    plant: {
      time: 'continuous',
      dt: 0.15,
      states: [
        { name: 'angle', dynamics: 'rate' },
        { name: 'rate', dynamics: '-k*sin(angle) - 0.3*rate + b*cos(0.5*angle)*torque' },
      ],
      inputs: [{ name: 'torque' }],
      outputs: ['c*angle + 0.4*angle^2', '(0.5 + 0.2*torque)*rate'],
    },
    noise: { W: '[0.002 0.001; 0.001 0.01*noise]', V: '[0.05*noise 0.01; 0.01 0.2]' },
    prior: { mean: ['start', '-0.3*start'], covariance: '[0.1*start 0.02; 0.02 0.2]' },
    weights: { Q: '[4*price 0.5; 0.5 1]', R: '0.3*price' },
    inner: { kind: 'ekf-mpc', horizon: 8 },
  });

/** A document's inner problem, with shorthands for its baseline design. */
export function open(document, sensing = {}) {
  const problem = compiled(document);
  const inner = ekfMpc.create(problem);
  const point = { design: problem.parameters.at, ...sensing };
  const attempt = (at = point, warmStart = undefined): any =>
    inner.solve({ point: at, levels: null, interrupt() {}, explain: true, warmStart });
  const solve = (at = point, warmStart = undefined) => {
    const outcome = attempt(at, warmStart);
    if (outcome.status !== 'solved') expect.fail(outcome.message);
    return { ...outcome, cost: outcome.control + outcome.estimation, plan: outcome.solution.plans[0] };
  };
  return { problem, inner, point, attempt, solve };
}

export const largest = (values) => Math.max(0, ...Array.from(values, Math.abs));

export function expectClose(actual, expected, tolerance) {
  const [got, wanted] = [actual, expected].map((values) =>
    [values.length === undefined ? values : [...values]].flat(3),
  );
  expect(got.length).toBe(wanted.length);
  expect(largest(got.map((value, i) => value - wanted[i]))).toBeLessThanOrEqual(tolerance * largest(wanted));
}

/** Checks the gradient against central differences, and the solution against its audit. Returns the solution. */
export function expectExactGradient(document, sensing = {}, { step = 1e-5, tolerance = 1e-6 } = {}) {
  const { inner, point, solve } = open(document, sensing);
  const solved = solve();
  for (const [key, gradient] of [
    ['design', solved.gradient],
    ['sensorGains', solved.sensorGradient],
  ]) {
    const costAt = (i, change) =>
      solve(
        { ...point, [key]: point[key].map((value, j) => value + (i === j ? change : 0)) },
        solved.solution,
      ).cost;
    expectClose(
      gradient,
      Array.from(point[key] ?? [], (_, i) => (costAt(i, step) - costAt(i, -step)) / (2 * step)),
      tolerance,
    );
  }
  const audit = inner.audit(point, solved.solution);
  expect(audit.checks.filter(({ passed }) => !passed)).toEqual([]);
  expectClose(audit.gradient, solved.gradient, 1e-9);
  return { ...solved, report: inner.report(point, solved.solution) };
}
