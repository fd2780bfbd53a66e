import { expect, it } from 'vitest';

import { steadyState } from '../../../libs/codesign/steady-state/index.js';
import { merged } from '../problem/support.js';
import { failedChecks, open, total } from './support.js';

/** Stable, with an open-loop cost of 4/3 in each of its two states. */
const plain = {
  plant: { A: 'diag([0.5 -0.5])', B: '[1 1; 1 0]', C: '[1 0; 1 1]' },
  weights: { Q: 1, R: 1 },
  noise: { W: 1, V: 1 },
};
const hinf = { norm: 'hinf', gammaSquared: 1e12 };
const both = (half) => ({ inner: { control: half, estimation: half } });
const free = { weights: { R: 0 }, noise: { V: 0 } };

const cases = [
  ['no noise', { noise: { W: 0 } }, {}, 0],
  ['no noise at all', { noise: { W: 0, V: 0 } }, {}, 0],
  ['no weight', { weights: { Q: 0 } }, {}, 0],
  ['no noise, under H-infinity', { noise: { W: 0 }, ...both(hinf) }, {}, 0],
  [
    'no noise, under a cap',
    { noise: { W: 0 }, inner: { control: { effortCap: { fractionOfNominal: 0.5 } } } },
    {},
    0,
  ],
  ['free inputs and perfect sensors', free, {}, 4],
  ['the same under H-infinity', { ...free, ...both(hinf) }, {}, 4],
  ['the same under the closed-loop objective', { ...free, inner: { objective: 'closed-loop' } }, {}, 2.5],
  ['perfect sensors at zero gain', free, { sensorGains: new Float64Array(2) }, 2 + 8 / 3],
  ['no sensor, under H-infinity', { ...free, ...both(hinf) }, { sensors: [] }, 2 + 8 / 3],
  [
    'no sensor, under a mask',
    { ...free, inner: { estimation: { gainMask: 'eye(2)' } } },
    { sensors: [] },
    2 + 8 / 3,
  ],
  ['inputs that do nothing', { ...free, plant: { B: 'zeros(2)' } }, {}, 8 / 3 + 2],
  [
    'a cap that leaves free inputs nearly nothing',
    { ...free, inner: { control: { effortCap: 1e-16 } } },
    {},
    8 / 3 + 2,
  ],
  ['a plant that forgets at once', { plant: { A: 'zeros(2)' } }, {}, 4],
  [
    'weights and noise at the ends of the range',
    { weights: { Q: 1e120, R: 0 }, noise: { W: 1e-120, V: 0 } },
    {},
    4,
  ],
] as const;

it.each(cases)('solves, audits and reports %s', (_, patch, point, cost) => {
  const { solve, audit, report } = open(merged(plain, patch));
  const solved = solve(point);
  expect(total(solved)).toBeCloseTo(cost, 6);
  expect(failedChecks(audit(solved.solution, point))).toEqual([]);
  const { scenarios, warnings } = report(point);
  expect(warnings.map(({ code }) => code)).toEqual([]);
  // JSON writes NaN and infinity as null.
  expect(JSON.stringify([scenarios, steadyState.expandDuals(solved.solution)])).not.toContain('null');
});
