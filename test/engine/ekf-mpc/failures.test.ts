import { describe, expect, it } from 'vitest';

import { expectClose, MODES, open, pendulum } from './support.js';

function expectFailure(document, code, message, design = undefined) {
  const { attempt, point } = open(document);
  const outcome = attempt(design ? { design: point.design.map(design) } : point);
  expect(outcome).toEqual({ status: 'failed', code, message: expect.stringMatching(message) });
}

const weak = { plant: { inputs: [{ name: 'torque', min: -0.1, max: 0.1 }] } };
const stiff = (rate, discretization) => ({
  task: 'evaluate',
  plant: { time: 'continuous', dt: 0.1, discretization, A: -rate, B: 1, C: 1 },
  noise: { W: 1, V: 1 },
  prior: { mean: 1 },
  weights: { Q: 1, R: 1 },
  inner: { kind: 'ekf-mpc' },
});

describe.each(MODES)('the %s model', (linearization) => {
  const mode = { inner: { linearization } };

  it('names a constraint that the inputs cannot meet, and not the others', () => {
    const document = pendulum(mode, weak, { inner: { constraints: ['angle <= 5', 'rate >= 0.5'] } });
    expectFailure(
      document,
      'infeasible',
      /^No plan [a-z ]*rate >= 0.5 at step \d together with the bounds of torque [a-z\d ]*\. Loosen/,
    );
  });

  it('names two constraints that contradict each other', () => {
    const document = pendulum(mode, { inner: { constraints: ['rate >= 1', 'rate <= -1'] } });
    expectFailure(document, 'infeasible', /rate >= 1.* together with .*rate <= -1/);
  });

  it('names a curved constraint that nothing meets', () => {
    expectFailure(
      pendulum(mode, { inner: { constraints: ['rate^2 + 1 <= 0.5'] } }),
      'infeasible',
      /rate\^2 \+ 1/,
    );
  });

  it('names the expression that leaves its domain', () => {
    const document = pendulum(mode, {
      plant: { discretization: 'euler', outputs: ['log(angle - 2)', 'rate'] },
    });
    expectFailure(
      document,
      'not-finite',
      /step 0 of the plan: the logarithm of a negative number.*log\(angle - 2\)/,
    );
  });
});

describe('a design with no value', () => {
  it('names the expression in the parameters that has none', () => {
    expectFailure(pendulum({ weights: { R: 'sqrt(price)' } }), 'not-finite', /sqrt\(price\)/, (value, i) =>
      i === 5 ? -1 : value,
    );
  });

  it('names a noise that is indefinite there', () => {
    expectFailure(pendulum(), 'infeasible', /^noise.W is not positive semidefinite/, (value, i) =>
      i === 3 ? 0.01 : value,
    );
  });

  it('names input bounds that cross', () => {
    const document = pendulum({ plant: { inputs: [{ name: 'torque', min: -1, max: 'room' }] } });
    expectFailure(document, 'infeasible', /bounds of torque/, (value, i) => (i === 6 ? -2 : value));
  });

  it('names the scenario', () => {
    const scenarios = [{ name: 'calm' }, { name: 'storm', set: { limit: 5 } }];
    const document = pendulum(weak, {
      definitions: { limit: -9 },
      scenarios,
      inner: { constraints: ['rate >= limit'] },
    });
    expectFailure(document, 'infeasible', /^In scenario "storm": No plan/);
  });

  it('says that an output is known exactly', () => {
    const certain = pendulum({ noise: { W: 0, V: 0 }, prior: { covariance: 0 } });
    expectFailure(certain, 'numerical', /Make noise.V positive definite/);
  });

  it('says when a state escapes to infinity', () => {
    const states = [
      { name: 'angle', dynamics: 'angle^3 + 9' },
      { name: 'rate', dynamics: 'torque' },
    ];
    expectFailure(pendulum({ plant: { states } }), 'not-finite', /shorten dt or the horizon/i);
  });
});

describe('a discretisation', () => {
  it.each([
    ['euler', 50, /euler discretization diverges at dt = 0.1: each step multiplies the mode at -50 by 4,/],
    ['rk4', 1e5, /rk4 discretization diverges.*zoh/],
  ])('fails if %s diverges', (discretization, rate, message) => {
    expectFailure(stiff(rate, discretization), 'numerical', message);
  });

  it('warns if it only drifts', () => {
    const { inner, point, solve } = open(stiff(22, 'euler'));
    expect(inner.report(point, solve().solution).warnings).toMatchObject([
      { code: 'unstable-discretization' },
    ]);
  });

  it('is blameless where the plant itself is unstable, or where it is exact', () => {
    for (const document of [stiff(-20, 'euler'), stiff(1e5, 'zoh')]) {
      const { inner, point, solve } = open(document);
      expect(inner.report(point, solve().solution).warnings).toEqual([]);
    }
  });
});

describe('a solve', () => {
  const document = pendulum(weak, { inner: { constraints: ['rate^2 <= 2.5'] } });

  it('gives the same bits after a failure, an interrupt and other sensors', () => {
    const { inner, point, solve, attempt } = open(document);
    expect(attempt({ design: point.design.map((value) => 1e200 * value) }).status).toBe('failed');
    let calls = 0;
    const interrupt = () => {
      if (++calls > 4) throw new Error('stop');
    };
    expect(() => inner.solve({ point, levels: null, interrupt, explain: false })).toThrow('stop');
    const afterInterrupt = solve();
    solve({ ...point, sensors: [1] });
    expect(afterInterrupt).toEqual(open(document).solve());
    expect(solve()).toEqual(afterInterrupt);
  });

  it('recovers from a warm start at which the model has no value', () => {
    const { point, solve } = open(pendulum());
    const { solution, cost } = solve();
    solution.plans[0].inputs.data.fill(1e300);
    expectClose(solve(point, solution).cost, cost, 1e-14);
  });
});
