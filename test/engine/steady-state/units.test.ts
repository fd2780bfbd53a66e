import { describe, expect, it } from 'vitest';

import { randomMatrices } from '../linalg/random-matrices.js';
import { merged } from '../problem/support.js';
import { expectClose, failedChecks, open, randomDocument, total } from './support.js';

/** The same problem with each state and output in its own unit, and with cost and noise in theirs. */
function inOtherUnits(document, seed) {
  const { uniform } = randomMatrices(seed);
  const units = (count) => `diag([${Array.from({ length: count }, () => 10 ** (6 * uniform())).join(', ')}])`;
  const { plant, weights, noise } = document;
  return merged(document, {
    // The effort is the inputs' plain sum of squares, so they share one unit.
    definitions: { T: units(4), Y: units(3), U: 10 ** (6 * uniform()), price: 10 ** (20 * uniform()) },
    plant: { A: `T*(${plant.A})/T`, B: `T*(${plant.B})/U`, C: `Y*(${plant.C})/T` },
    weights: {
      Q: `price*(T\\(${weights.Q}))/T`,
      R: `price*(${weights.R})/U^2`,
      N: `price*(T\\(${weights.N}))/U`,
    },
    noise: { W: `T*(${noise.W})*T/price`, V: `Y*(${noise.V})*Y/price` },
  });
}

const hinf = { norm: 'hinf', gammaSquared: { timesMinimal: 1.5 } };
const sampled = (dt) => ({ plant: { time: 'continuous', dt }, noise: { kind: 'spectral-density' } });
const variants = {
  'the closed-loop objective, sampled fast': { ...sampled(1e-3), inner: { objective: 'closed-loop' } },
  'H-infinity': { ...sampled(0.5), inner: { control: hinf, estimation: hinf } },
  'an effort cap': {
    definitions: { A0: '0.5*A1' },
    inner: { control: { effortCap: { fractionOfNominal: 0.5 } } },
  },
  'sensors without noise': { noise: { V: '0*V0' } },
};

describe.each(Object.entries(variants))('with %s', (_, patch) => {
  it.each([1, 2, 3, 4, 5, 6])('no figure depends on units (seed %i)', (seed) => {
    const document = merged(randomDocument(seed), patch);
    const [plain, scaled] = [open(document), open(inOtherUnits(document, seed))];
    const [expected, actual] = [plain.solve(), scaled.solve()];
    expect(total(actual) / total(expected)).toBeCloseTo(1, 7);
    expectClose(actual.gradient, expected.gradient, 1e-6);
    expect(actual.accuracy).toBeLessThan(1e-9);
    expect(failedChecks(scaled.audit(actual.solution))).toEqual([]);

    const [expectedLoop, actualLoop] = [plain, scaled].map(({ report }) => report().scenarios[0].closedLoop);
    expect(actualLoop.cost / expectedLoop.cost).toBeCloseTo(1, 6);
    expect(actualLoop.spectralRadius).toBeCloseTo(expectedLoop.spectralRadius, 7);
  });
});
