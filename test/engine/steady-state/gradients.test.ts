import { describe, expect, it } from 'vitest';

import { merged } from '../problem/support.js';
import { centralDifferences, expectClose, failedChecks, open, randomDocument, total } from './support.js';

const continuous = (discretization, kind = 'per-step') => ({
  plant: { time: 'continuous', dt: 0.7, discretization },
  noise: { kind },
});
const hinf = { norm: 'hinf', gammaSquared: { timesMinimal: 1.5 } };

const variants = {
  H2: {},
  'the closed-loop objective': { inner: { objective: 'closed-loop' } },
  'H-infinity': { inner: { control: hinf, estimation: hinf } },
  'an effort cap': {
    definitions: { A0: '0.5*A1' },
    inner: { control: { effortCap: { fractionOfNominal: 0.5 } } },
  },
  'a slack effort cap': { inner: { control: { effortCap: { fractionOfNominal: 2 } } } },
  euler: continuous('euler', 'spectral-density'),
  rk4: continuous('rk4'),
  zoh: continuous('zoh'),
  "Van Loan's integral": { ...continuous('zoh', 'spectral-density'), inner: { objective: 'closed-loop' } },
  scenarios: {
    scenarios: [
      { name: 'a', weight: 3 },
      { name: 'b', weight: 1, set: { A0: '0.5*A1' } },
    ],
  },
  'no outputs': { plant: { C: null }, noise: { V: null } },
  'no inputs': { plant: { B: null }, weights: { R: null, N: null } },
};

describe.each(Object.entries(variants))('with %s', (_, patch) => {
  it.each([1, 2, 3, 4])(
    'the gradient by each of A B C Q R N W V matches central differences (seed %i)',
    (seed) => {
      const { at, solve, audit } = open(merged(randomDocument(seed), patch));
      const solved = solve();
      expect(solved.gradientKind).toBe('exact');
      expectClose(
        solved.gradient,
        centralDifferences((design) => total(solve({ design })), at.design, 1e-6),
        1e-5,
      );

      const audited = audit(solved.solution);
      expect(failedChecks(audited)).toEqual([]);
      expect(total(audited) / total(solved)).toBeCloseTo(1, 12);
      expectClose(audited.gradient, solved.gradient, 1e-12);
    },
  );
});

describe.each(['separated', 'closed-loop'])('sensors under the %s objective', (objective) => {
  const document = merged(randomDocument(5), { definitions: { A0: '0.4*A1' }, inner: { objective } });

  it.each([[[0, 2]], [undefined], [[]]])(
    'have exact gradients by design and gain, for the subset %j',
    (sensors) => {
      const { at, solve } = open(document);
      const sensorGains = Float64Array.of(0.3, 0.8, 0.5).slice(0, sensors?.length);
      const value = (point) => total(solve({ sensors, sensorGains, ...point }));
      const solved = solve({ sensors, sensorGains });
      expectClose(
        solved.gradient,
        centralDifferences((design) => value({ design }), at.design),
        1e-5,
      );
      expectClose(
        solved.sensorGradient,
        centralDifferences((gains) => value({ sensorGains: gains }), sensorGains),
        1e-5,
      );
    },
  );

  it('give the same bits when the control half is reused', () => {
    const { solve } = open(document);
    expect(solve({ sensors: [1] }, { sameDesign: solve().solution })).toEqual(solve({ sensors: [1] }));
  });

  it('cost as much when absent as at zero gain, if their noises are independent', () => {
    const { solve } = open(merged(document, { noise: { V: [1, 2, 3] } }));
    expect(total(solve({ sensorGains: Float64Array.of(1, 0, 1) }))).toBeCloseTo(
      total(solve({ sensors: [0, 2] })),
      10,
    );
  });
});

it('gives the same bits whatever was solved before', () => {
  const document = merged(randomDocument(6), continuous('zoh', 'spectral-density'));
  const used = open(document);
  used.solve({ design: used.at.design.map(() => 0.05), sensors: [0, 1] });
  expect(used.solve()).toEqual(open(document).solve());
});
