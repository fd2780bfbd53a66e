import { describe, expect, it } from 'vitest';

import { cart, compiled, expectFault, pendulum, rowsOf } from './support.js';

describe('inner problems', () => {
  const controlOf = (control: object) => compiled(cart({ inner: { control } })).scenarios[0].control;

  it.each([
    [{ effortCap: { fractionOfNominal: 0.5 } }, 'riccati'],
    [{ norm: 'hinf', gammaSquared: { timesMinimal: 2 } }, 'riccati'],
    [{ vertices: [] }, 'riccati'],
    [{ norm: 'HINF', gammaSquared: 'Minimal' }, 'sdp'],
    [{ varianceCap: [null, 1] }, 'sdp'],
    [{ gainPenalty: { kind: 'l1', weight: 1 } }, 'sdp'],
    [{ route: 'sdp' }, 'sdp'],
  ])('routes %j to %s', (control, route) => expect(controlOf(control).route).toBe(route));

  it('derives the certificate from a lone gain mask', () => {
    const plant = { A: 'eye(3)', B: [1, 1, 1], C: [1, 1, 1] };
    const inner = { control: { gainMask: [1, 0, 1] }, estimation: { gainMask: [1, 1, 0] } };
    const [{ control, estimation }] = compiled(cart({ plant, weights: { Q: 1 }, inner })).scenarios;
    const digits = (mask: boolean[][]) => mask.map((row) => row.map(Number).join('')).join(' ');
    expect(
      [control.gainMask, control.certificateMask, estimation.gainMask, estimation.certificateMask].map(
        digits,
      ),
    ).toEqual(['101', '101 010 101', '1 1 0', '110 110 001']);
  });

  it('fills the reference, and sorts plan constraints by what they use', () => {
    const inner = {
      kind: 'ekf-mpc',
      horizon: 2,
      reference: { angle: [1, 2, 3], torque: 'k' },
      constraints: ['angle + torque <= k', 'trace(covariance) <= 1'],
    };
    const problem = compiled(pendulum({ inner }));
    const [{ reference, constraints }] = problem.scenarios;
    expect([rowsOf(problem, reference.states), rowsOf(problem, reference.inputs)]).toEqual([
      [
        [1, 2, 3],
        [0, 0, 0],
      ],
      [[3, 3]],
    ]);
    expect(constraints.map(({ uses }: any) => Object.values(uses))).toEqual([
      [true, true, false],
      [false, false, true],
    ]);
    expect(problem.covariance.get(0, 1)).toBe(problem.covariance.get(1, 0));
  });
});

describe('counts and settings', () => {
  it('take expressions, which the resolved document keeps', () => {
    const problem = compiled(
      cart({
        definitions: { N: 4 },
        plant: { C: '[1 0; 0 1; 1 1]' },
        inner: { kind: 'ekf-mpc', horizon: 'N', reference: { u: 'linspace(0, 1, N)' } },
        sensors: { atMost: 'size(C, 1) - 1', frontier: '3:-1:1' },
        search: { starts: '2*N', seed: '-N', tolerance: '10^-N', timeLimitSeconds: '5*60' },
        validation: { steps: '0.3/dt' },
      }),
    );
    for (const each of [problem, compiled(problem.resolved)]) {
      expect(each).toMatchObject({
        horizon: 4,
        sensors: { atMost: 2, frontier: [3, 2, 1] },
        search: { starts: 8, seed: -4, tolerance: expect.closeTo(1e-4, 15), timeLimitSeconds: 300 },
        validation: { steps: 3 },
      });
    }
  });

  it.each([
    [{ search: { starts: '5/2' } }, '/search/starts', /a whole number, not 2.5/],
    [{ search: { starts: '1 - 1' } }, '/search/starts', /at least 1, not 0/],
    [{ search: { starts: '10^9' } }, '/search/starts', /past the limit/],
    [{ search: { tolerance: '-mass' } }, '/search/tolerance', /not be negative/],
    [{ inner: { kind: 'ekf-mpc', horizon: 'k' } }, '/inner/horizon', /depend/],
    [{ sensors: { frontier: '1:2' } }, '/sensors/frontier', /from 1 to 1.*not 2/],
  ])('refuse %j', (patch, pointer, message) => {
    expectFault(cart(patch), pointer, message);
  });
});
