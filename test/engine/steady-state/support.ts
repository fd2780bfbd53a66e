import { expect } from 'vitest';

import * as la from '#linalg';

import { steadyState } from '../../../libs/codesign/steady-state/index.js';
import { randomMatrices } from '../linalg/random-matrices.js';
import { compiled } from '../problem/support.js';

const interrupt = () => {};

/** A document's inner problem, calibrated, with its `at` as the default point. */
export function open(document) {
  const problem = compiled({ task: 'evaluate', ...document }) as any;
  const inner = steadyState.create(problem);
  const calibrated: any = inner.calibrate(interrupt);
  const at = { design: problem.parameters.at };
  const attempt = (point = {}, extra = {}): any =>
    calibrated.status === 'failed'
      ? calibrated
      : inner.solve({
          point: { ...at, ...point },
          levels: calibrated.levels,
          interrupt,
          explain: true,
          ...extra,
        });
  const solve = (point = {}, extra = {}) => {
    const outcome = attempt(point, extra);
    expect(outcome.message).toBeUndefined();
    return outcome;
  };
  const report = (point = {}): any => inner.report({ ...at, ...point }, solve(point).solution);
  const audit = (solution, point = {}) => inner.audit({ ...at, ...point }, solution);
  return { problem, at, attempt, solve, report, audit };
}

export const total = ({ control, estimation }) => control + estimation;

export const failedChecks = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ name }) => name);

export function centralDifferences(value, x: Float64Array, step = 1e-5) {
  return x.map((entry, i) => (value(x.with(i, entry + step)) - value(x.with(i, entry - step))) / (2 * step));
}

/** Each entry within `tolerance` of itself, or of a thousandth of the largest. */
export function expectClose(actual: Float64Array, expected: Float64Array, tolerance: number) {
  expect(actual.length).toBe(expected.length);
  const floor = 1e-3 * Math.max(...expected.map(Math.abs));
  expected.forEach((entry, i) => {
    expect(Math.abs(actual[i] - entry), `entry ${i}`).toBeLessThanOrEqual(
      tolerance * (Math.abs(entry) + floor),
    );
  });
}

export const MATRICES = ['A', 'B', 'C', 'Q', 'R', 'N', 'W', 'V'];

/** A random plant in which each matrix M is M0 + pM M1, with a parameter of its own. */
export function randomDocument(seed: number, { n = 4, m = 2, p = 3 } = {}) {
  const random = randomMatrices(seed);
  const base = {
    A: la.scale(0.8, random.dense(n)),
    B: random.dense(n, m),
    C: random.dense(p, n),
    Q: random.definite(n, 1),
    R: random.definite(m, 1),
    N: la.scale(0.2, random.dense(n, m)),
    W: random.definite(n),
    V: random.definite(p),
  };
  const definitions = {};
  for (const [name, M] of Object.entries(base)) {
    const change = random.dense(M.rows, M.cols);
    const text = (X) =>
      `[${la
        .toRows(X)
        .map((row) => row.join(', '))
        .join('; ')}]`;
    definitions[`${name}0`] = text(M);
    definitions[`${name}1`] = text('QRWV'.includes(name) ? la.symmetrize(change) : change);
  }
  const matrices = (...names) =>
    Object.fromEntries(names.map((name) => [name, `${name}0 + p${name}*${name}1`]));
  return {
    definitions,
    parameters: MATRICES.map((name) => ({ name: `p${name}`, nominal: 0, min: -0.1, max: 0.1 })),
    plant: matrices('A', 'B', 'C'),
    weights: matrices('Q', 'R', 'N'),
    noise: matrices('W', 'V'),
  };
}

/** The matrices M0 of a `randomDocument`, which are those of its nominal design, or else its M1. */
export function matricesOf({ definitions }, which = 0): any {
  const parse = (text) => la.fromRows(JSON.parse(`[${text.replaceAll('; ', '], [')}]`));
  return Object.fromEntries(MATRICES.map((name) => [name, parse(definitions[name + which])]));
}
