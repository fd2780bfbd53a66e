import { expect, it } from 'vitest';

import { merged } from '../problem/support.js';
import { open } from './support.js';

const cart = {
  parameters: [{ name: 'k', nominal: 1, min: -1, max: 2 }],
  plant: {
    time: 'continuous',
    dt: 0.1,
    states: [
      { name: 'position', dynamics: 'speed' },
      { name: 'speed', dynamics: 'push*force - speed' },
    ],
    inputs: [{ name: 'force' }],
    outputs: ['position', 'speed'],
  },
  definitions: { push: 1 },
  weights: { Q: 1, R: 1 },
  noise: { W: 1, V: 1 },
};

const cases = [
  [
    'a mode that no input reaches',
    { definitions: { push: 'k' } },
    { design: [0] },
    'not-stabilizable',
    /eigenvalue 1 \(in position, speed\)/,
  ],
  [
    'a mode that no fitted sensor sees',
    {},
    { sensors: [1] },
    'not-detectable',
    /eigenvalue 1 \(in position\)/,
  ],
  ['an unstable plant without sensors', {}, { sensors: [] }, 'not-detectable', /position/],
  [
    'a marginal mode without weight',
    { weights: { Q: [0, 1] } },
    {},
    'marginal-mode',
    /in position\).*weights\.Q/,
  ],
  ['a marginal mode without noise', { noise: { W: 0 } }, {}, 'marginal-mode', /eigenvalue 1 .*noise\.W/],
  [
    'the same under H-infinity',
    { weights: { Q: [0, 1] }, inner: { control: { norm: 'hinf', gammaSquared: 1e6 } } },
    {},
    'marginal-mode',
    /position/,
  ],
  [
    'a weight that turns negative in the box',
    { weights: { R: 'k' } },
    { design: [-0.5] },
    'infeasible',
    /weights\.R/,
  ],
  [
    'a cross weight that outgrows the others',
    { weights: { N: ['0.9*k', 0] } },
    { design: [2] },
    'infeasible',
    /\[Q N; N' R\]/,
  ],
  [
    'an expression without a value',
    { noise: { V: 'sqrt(k)' } },
    { design: [-0.5] },
    'not-finite',
    /sqrt\(k\)/,
  ],
  [
    'an expression without a slope',
    { definitions: { push: '1 + sqrt(k)' } },
    { design: [0] },
    'not-finite',
    /gradient.*sqrt\(k\)/,
  ],
  [
    'a step in which the plant overflows',
    { plant: { dt: 1e3, states: [{ name: 'position', dynamics: 'position' }, cart.plant.states[1]] } },
    {},
    'not-finite',
    /plant\.dt/,
  ],
  [
    'the scenario at fault',
    { scenarios: [{ name: 'sound' }, { name: 'broken', set: { push: 0 } }] },
    {},
    'not-stabilizable',
    /^Scenario "broken"/,
  ],
  [
    'a nominal design that cannot set the cap',
    {
      definitions: { push: 'k - 1' },
      at: { k: 2 },
      inner: { control: { effortCap: { fractionOfNominal: 0.5 } } },
    },
    {},
    'not-stabilizable',
    /nominal design.*effortCap/,
  ],
  [
    'a marginal mode on the SDP route',
    { weights: { Q: [0, 1] }, inner: { control: { route: 'sdp' } } },
    {},
    'marginal-mode',
    /position/,
  ],
  [
    'an unreachable mode on the SDP route',
    { definitions: { push: 0 }, inner: { control: { route: 'sdp' } } },
    {},
    'not-stabilizable',
    /position/,
  ],
  [
    'an operating point where the equations have no slope',
    { plant: { outputs: ['k*sqrt(position)', 'speed'] } },
    {},
    'not-finite',
    /sqrt\(position\).*operatingPoint/,
  ],
] as const;

it.each(cases)('names %s', (_, patch, point: any, code, message) => {
  const outcome = open(merged(cart, patch)).attempt({
    ...point,
    ...(point.design && { design: Float64Array.from(point.design) }),
  });
  expect(outcome).toEqual({ status: 'failed', code, message: expect.stringMatching(message) });
});
