import { describe, expect, it } from 'vitest';

import { expectClose, expectExactGradient, largest, MODES, open, pendulum } from './support.js';

const bounded = { plant: { inputs: [{ name: 'torque', min: '-0.4*room', max: '0.5*room' }] } };
const constrained = (...constraints) => ({ inner: { constraints } });
const matrices = {
  plant: {
    states: null,
    inputs: null,
    outputs: null,
    A: '[0 1; -k -0.3]',
    B: '[0; b]',
    C: '[c 0; 0.1 1]',
    D: '[0; b]',
  },
};
const upright = {
  plant: {
    states: [
      { name: 'angle', dynamics: 'rate' },
      { name: 'rate', dynamics: '3*k*sin(angle) + b*torque' },
    ],
    inputs: [{ name: 'torque', min: '-5.3*room', max: 6 }],
  },
  inner: { horizon: 40 },
};

describe.each(MODES)('the gradient of the %s model', (linearization) => {
  const exact = (...patches) => expectExactGradient(pendulum({ inner: { linearization } }, ...patches));

  it.each(['rk4', 'euler', 'zoh'])('is exact under %s, for equations and for matrices', (discretization) => {
    for (const kind of ['per-step', 'spectral-density']) {
      const patch = { plant: { discretization }, noise: { kind } };
      expect(exact(patch).gradientKind).toBe('exact');
      exact(patch, matrices);
    }
  });

  it('is exact for a discrete plant', () => {
    const states = [
      { name: 'angle', dynamics: '0.9*angle + 0.1*rate' },
      { name: 'rate', dynamics: '0.8*rate - 0.1*k*tanh(angle) + 0.1*b*torque' },
    ];
    exact({ plant: { time: 'discrete', states } });
  });

  it('is exact with a moving reference, a cross weight, a terminal weight and probing', () => {
    exact({
      weights: { N: '[0.1*price; -0.1]', terminal: '[9*room 3]' },
      inner: { probing: 0.3, reference: { angle: 'start*linspace(1, 0, 9)', torque: '0.2*room' } },
    });
  });

  it('is exact with inputs on bounds that the design moves', () => {
    const { plan, gradient } = exact(bounded);
    expect(largest(plan.inputs.data)).toBe(0.5);
    expect(gradient.at(-1)).toBeLessThan(0);
  });

  it.each([
    ['a state', 'rate >= -0.7*room'],
    ['a curved function of state and input', 'rate^2 + 0.1*torque^2 <= 0.6*room'],
    ['an absolute value', 'abs(rate) <= 0.7*room'],
    ['an input, as an equality', 'torque == 0.3*room*angle'],
  ])('is exact with an active constraint on %s', (_, constraint) => {
    const { plan, gradient } = exact(constrained(constraint));
    expect(largest(plan.multipliers.constraints.data)).toBeGreaterThan(0.01);
    expect(Math.abs(gradient.at(-1))).toBeGreaterThan(0.01);
  });

  it('is exact with an active constraint on the covariance', () => {
    const free = exact().report.scenarios[0].plan.variances.slice(1);
    const limit = 0.97 * Math.max(...free.map(([angle, rate]) => angle + rate));
    const { plan, report } = exact(
      constrained(`trace(covariance) <= ${limit}*room`, 'covariance(1,2)^2 <= 1'),
    );
    const traces = report.scenarios[0].plan.variances.slice(1).map(([angle, rate]) => angle + rate);
    expectClose(Math.max(...traces), limit, 1e-9);
    expect(largest(plan.multipliers.constraints.data)).toBeGreaterThan(0.01);
  });

  it('is exact for an unstable plant whose input saturates', () => {
    const { plan } = exact(upright, constrained('rate >= -1.2'));
    expectClose(Math.min(...plan.inputs.data), -5.3, 1e-12);
    expect(Math.min(...plan.inputs.data)).toBeGreaterThanOrEqual(-5.3);
  });

  it.each([[[0, 1]], [[1]], [[]]])('is exact in the gains of the sensors %j', (sensors) => {
    const sensorGains = Float64Array.from(sensors, (sensor) => 0.4 + 0.3 * sensor);
    expectExactGradient(pendulum({ inner: { linearization } }, bounded), { sensors, sensorGains });
  });

  it('is the same over a long horizon, whether its steps are dense or stagewise', () => {
    const long = { inner: { horizon: 100 }, weights: { N: [0.1, -0.1], terminal: 20 } };
    // A constraint that never binds is enough to make the steps dense.
    const dense = open(
      pendulum({ inner: { linearization } }, bounded, long, constrained('angle <= 9')),
    ).solve();
    const stagewise = exact(bounded, long);
    expect(largest(stagewise.plan.multipliers.bounds.data)).toBeGreaterThan(1);
    expectClose(stagewise.cost, dense.cost, 1e-13);
    expectClose(stagewise.plan.inputs.data, dense.plan.inputs.data, 1e-5);
  });

  it('is the weighted mean over scenarios', () => {
    const loaded = { definitions: { load: 1 }, prior: { mean: ['start*load', 0] } };
    const scenarios = [
      { name: 'light', weight: 1, set: { load: 0.5 } },
      { name: 'heavy', weight: 3, set: { load: 1.5 } },
    ];
    const [light, heavy] = scenarios.map(({ set }) => exact(loaded, { definitions: set }).cost);
    expectClose(exact(loaded, { scenarios }).cost, 0.25 * light + 0.75 * heavy, 1e-14);
  });
});

describe('the trajectory model', () => {
  /** Nothing is learnt at rest, and rest is a stationary plan by symmetry. */
  const mute = (R) => ({
    task: 'evaluate',
    parameters: [{ name: 'c', nominal: 2 }],
    plant: { states: [{ name: 'x', dynamics: '0.9*x + u' }], inputs: [{ name: 'u' }], outputs: 'c*x^2' },
    noise: { W: 0.1, V: 0.1 },
    prior: { covariance: 1 },
    weights: { Q: 1, R },
    inner: { kind: 'ekf-mpc', horizon: 6 },
  });

  it('leaves a saddle point to probe', () => {
    const { plan, cost } = expectExactGradient(mute(0.1));
    const rest = open(mute(1e6)).solve();
    expect(largest(rest.plan.inputs.data)).toBe(0);
    expect(largest(plan.inputs.data)).toBeGreaterThan(0.1);
    expect(cost).toBeLessThan(rest.cost / 2);
  });

  it('finds a plan although the model has no value without an input', () => {
    const { plan } = expectExactGradient({
      task: 'evaluate',
      parameters: [{ name: 'outlet', nominal: 1 }],
      plant: {
        time: 'continuous',
        dt: 0.4,
        states: [{ name: 'level', dynamics: 'inflow - outlet*sqrt(level)' }],
        inputs: [{ name: 'inflow', min: 0, max: 2 }],
        outputs: 'level',
      },
      noise: { W: 1e-3, V: 1e-2 },
      prior: { mean: 0.5, covariance: 0.01 },
      weights: { Q: 10, R: 0.1 },
      inner: { kind: 'ekf-mpc', reference: { level: 1 } },
    });
    expect(plan.means.data[6]).toBeCloseTo(1, 1);
  });

  it('swings a pendulum up, from where it is stable to where it is not', () => {
    const inputs = [{ name: 'torque', min: -5, max: 5 }];
    const { plan } = expectExactGradient(
      pendulum(upright, { plant: { inputs }, prior: { mean: ['pi - 0.1*start', 0] }, weights: { R: 0.01 } }),
    );
    expect(plan.hasFeedback).toBe(true);
    expect(Math.abs(plan.means.data.at(-2))).toBeLessThan(0.1);
  });

  it('follows the flow of nonlinear equations under zoh', () => {
    const document = {
      task: 'evaluate',
      plant: {
        time: 'continuous',
        dt: 1,
        discretization: 'zoh',
        states: [{ name: 'x', dynamics: '-x^3' }],
        outputs: 'x',
      },
      noise: { W: 1, V: 1 },
      prior: { mean: 1 },
      weights: { Q: 1 },
      inner: { kind: 'ekf-mpc', horizon: 4 },
    };
    expectClose(
      open(document).solve().plan.means.data,
      [1, 3, 5, 7, 9].map((v) => v ** -0.5),
      1e-6,
    );
  });

  it('tracks a reference that it can follow at no cost', () => {
    const still = { noise: { W: 0 }, prior: { mean: [0.5, 0], covariance: 0 } };
    const reference = { angle: 0.5, torque: 'k*sin(0.5)/(b*cos(0.25))' };
    expect(open(pendulum(still, { inner: { reference } })).solve().cost).toBeLessThan(1e-20);
  });

  it('calls its gradient a subgradient where active constraints are dependent', () => {
    const { solve } = open(pendulum(constrained('rate >= -0.7*room', 'rate >= -0.7')));
    expect(solve().gradientKind).toBe('subgradient');
  });
});
