import { describe, expect, it } from 'vitest';

import { ekfMpc } from '../../../libs/codesign/ekf-mpc/index.js';
import { expectClose, expectExactGradient, open, pendulum } from './support.js';

const enforced = { inner: { enforcePositiveCovariance: true } };
const precision = { step: 1e-4, tolerance: 1e-5 };

/** One state, so that a semidefinite covariance is the plain constraint `covariance >= 0`. */
const scalar = (inner) => ({
  task: 'evaluate',
  parameters: [{ name: 'c', nominal: 1 }],
  plant: { states: [{ name: 'x', dynamics: '0.9*x + u' }], inputs: [{ name: 'u' }], outputs: 'c*exp(-x)' },
  noise: { W: 0.1, V: 0.01 },
  prior: { mean: 2, covariance: 0.5 },
  weights: { Q: 1, R: 1 },
  inner: { kind: 'ekf-mpc', horizon: 6, ...inner },
});

describe.each(['affine', 'linear'])('a covariance of the %s model', (linearization) => {
  it('is reported if it is indefinite', () => {
    const { report } = expectExactGradient(scalar({ linearization }));
    expect(Math.min(...report.scenarios[0].plan.variances.flat())).toBeLessThan(0);
    expect(report.warnings).toMatchObject([
      { code: 'indefinite-covariance', message: expect.stringMatching(/first at step \d/) },
    ]);
  });

  it('is kept semidefinite, at the cost that the equivalent quadratic program gives', () => {
    const solved = expectExactGradient(scalar({ linearization, ...enforced.inner }), {}, precision);
    const expected = open(scalar({ linearization, constraints: ['covariance >= 0'] })).solve();
    expect(solved.report.warnings).toEqual([]);
    expectClose(solved.cost, expected.cost, 1e-7);
    expectClose(solved.gradient, expected.gradient, 1e-5);
    const duals = ekfMpc
      .expandDuals(solved.solution)[0]
      .plan.multipliers.filter(({ name }) => name === 'positive-covariance');
    expectClose(
      duals.map(({ value }) => value),
      expected.plan.multipliers.constraints.data,
      1e-4,
    );
  });

  it('is kept semidefinite beside an equality', () => {
    const document = scalar({ linearization, ...enforced.inner, constraints: ['u(1) == 2*u(2)'] });
    document.plant.inputs[0].size = 2;
    document.plant.states[0].dynamics = '0.9*x + u(1) + 0.5*u(2)';
    const { plan } = expectExactGradient(document, {}, precision);
    expect(plan.multipliers.positivity).toHaveLength(6);
  });

  it('fails clearly where no plan keeps it semidefinite', () => {
    const document = scalar({ linearization, ...enforced.inner });
    Object.assign(document.plant.inputs[0], { min: -3, max: -2 });
    expect(open(document).attempt()).toMatchObject({
      code: 'infeasible',
      message: expect.stringMatching(/No plan keeps the covariance/),
    });
  });
});

describe('a covariance of two states', () => {
  const far = { prior: { mean: ['start', 2] }, plant: { outputs: ['c*angle + 0.4*angle^2', 'exp(-rate)'] } };

  it.each([
    ['affine', 'alone', {}],
    ['linear', 'alone', { prior: { mean: ['0.2*start', 1.4] } }],
    ['affine', 'with bounds', { plant: { inputs: [{ name: 'torque', min: '-2*room', max: 2 }] } }],
    ['affine', 'with a curved constraint', { inner: { constraints: ['torque^2 <= 4*room'] } }],
  ])('is kept semidefinite in the %s model, %s', (linearization, _, patch) => {
    const mode = { inner: { linearization } };
    const free = expectExactGradient(pendulum(mode, far, patch));
    const solved = expectExactGradient(pendulum(mode, far, patch, enforced), {}, precision);
    expect(free.report.warnings).toMatchObject([{ code: 'indefinite-covariance' }]);
    expect(solved.report.warnings).toEqual([]);
    expect(solved.cost).toBeGreaterThan(free.cost);
  });
});
