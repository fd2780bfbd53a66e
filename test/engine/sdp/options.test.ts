import { SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import { solveLyapunov } from '#solvers/lyapunov';

import { sdpRoute } from '../../../libs/codesign/steady-state/sdp/index.js';
import { randomMatrices } from '../linalg/random-matrices.js';
import { merged } from '../problem/support.js';
import { peakGainSquared } from '../steady-state/frequency-grid.js';
import {
  centralDifferences,
  expectClose,
  failedChecks,
  open,
  randomDocument,
  total,
} from '../steady-state/support.js';
import { half, mask, randomPlant, solve } from './halves.js';

const plant = randomPlant(11, 4, 2, 0.7);
const sameParity = (i, j) => i % 2 === j % 2;
const masks = { certificateMask: mask(4, 4, sameParity), gainMask: mask(2, 4, sameParity) };
const random = randomMatrices(12);
const polytope = [
  plant,
  ...[1.3, 0.8].map((factor) => ({
    ...plant,
    A: la.addScaled(plant.A, 0.15, random.dense(4)),
    B: la.scale(factor, plant.B),
    Q: la.addIdentity(plant.Q, factor),
    W: la.addIdentity(plant.W, 1.5 - factor),
  })),
];

function loopOf({ A, B, Q, R, N, W }, K) {
  const Ac = la.add(A, la.multiply(B, K));
  const weight = la.transposeCongruence(
    la.fromBlocks([[la.identity(4)], [K]]),
    la.fromBlocks([
      [Q, N],
      [la.transpose(N), R],
    ]),
  );
  const Sigma = solveLyapunov(Ac, W)!;
  expect(la.spectralRadius(Ac)).toBeLessThan(1);
  return {
    Sigma,
    cost: la.dot(weight, Sigma),
    effort: la.trace(la.congruence(K, Sigma)),
    peak: () => peakGainSquared(Ac, weight, W),
  };
}

const free = solve(half(plant));
const freeLoop = loopOf(plant, free.solution.K);

describe('caps', () => {
  const variances = la.diagonalOf(freeLoop.Sigma);
  const caps = {
    effortCap: 0.7 * freeLoop.effort,
    varianceCap: [0.97 * variances[0], null, 9 * variances[2], null],
  };

  it('are met, at the cost reported', () => {
    const { value, solution } = solve(half(plant, caps));
    const { Sigma, effort, cost } = loopOf(plant, solution.K);
    for (const ratio of [effort / caps.effortCap, la.at(Sigma, 0, 0) / caps.varianceCap[0]!, cost / value]) {
      expect(ratio).toBeLessThanOrEqual(1);
      expect(ratio).toBeGreaterThan(1 - 1e-6);
    }
  });

  it('have the fall in cost per unit of cap as their multipliers', () => {
    const { multipliers } = sdpRoute.expand(solve(half(plant, caps)).solution);
    const valueAt = ([effortCap, first]) =>
      solve(half(plant, { effortCap, varianceCap: caps.varianceCap.with(0, first) })).value;
    const slopes = centralDifferences(valueAt, Float64Array.of(caps.effortCap, caps.varianceCap[0]!), 1e-3);
    expectClose(Float64Array.of(-multipliers.effortCap!, -multipliers.varianceCap![0]), slopes, 1e-3);
    expect([...multipliers.varianceCap!.subarray(1)]).toEqual([0, expect.closeTo(0, 7), 0]);
  });

  it('give a subgradient where one binds with no multiplier', () => {
    const kinds = [0.9, 1, 1.1].map(
      (share) => solve(half(plant, { effortCap: share * freeLoop.effort })).gradientKind,
    );
    expect(kinds).toEqual(['exact', 'subgradient', 'exact']);
  });
});

describe.each([
  ['no masks', {}],
  ['masks', masks],
])('under %s', (_, structure: any) => {
  describe.each([
    ['one plant', [plant]],
    ['a polytope', polytope],
  ])('on %s', (_, plants) => {
    const design = (options = {}) => solve(half(plants, { ...structure, ...options }));

    it('the H2 value bounds the cost of every vertex, and the gain has its zeros', () => {
      const { value, solution } = design();
      for (const vertex of plants) expect(loopOf(vertex, solution.K).cost).toBeLessThanOrEqual(value);
      const zeros = la.toRows(solution.K).map((row) => row.map((entry) => entry !== 0));
      expect(zeros).toEqual(structure.gainMask ?? mask(2, 4, () => true));
    });

    it('the norm of every vertex is under γ, at its minimum and above', () => {
      const minimal = design({ gammaSquared: 'minimal' });
      const above = design({ gammaSquared: 1.5 * minimal.value });
      for (const vertex of plants) {
        expect(loopOf(vertex, minimal.solution.K).peak()).toBeLessThan(1.001 * minimal.value);
        const loop = loopOf(vertex, above.solution.K);
        expect(loop.peak()).toBeLessThan(1.5 * minimal.value);
        expect(loop.cost).toBeLessThan(above.value);
      }
    });
  });
});

describe('a penalty', () => {
  const rowNorms = (L) => la.toRows(L).map((row) => Math.hypot(...row));
  const parts = {
    l1: (L) => [...L.data].map(Math.abs),
    nuclear: (L) => new SingularValueDecomposition(la.toRows(L), { autoTranspose: true }).diagonal,
    channels: rowNorms,
    trace: (_, Y) => [...la.diagonalOf(Y)],
  };
  const designWith = (kind, weight) => {
    const { value, solution } = solve(half(plant, { gainPenalty: { kind, weight } }));
    const { Sigma, cost } = loopOf(plant, solution.K);
    const terms = parts[kind](la.multiply(solution.K, Sigma), Sigma);
    return { value, cost, terms, norm: terms.reduce((sum, term) => sum + term) };
  };

  it.each(Object.keys(parts))('of kind %s is the norm that it names, and shrinks it', (kind) => {
    const [none, some] = [0, 0.5].map((weight) => designWith(kind, weight));
    expect(none.value).toBe(free.value);
    expect((some.cost + 0.5 * some.norm) / some.value).toBeCloseTo(1, 6);
    expect(some.norm).toBeLessThan(0.999 * none.norm);
  });

  it.each(['l1', 'nuclear', 'channels'])('of kind %s switches some parts off before all', (kind) => {
    const shares = [1, 2, 4, 8, 12, 16, 100].map((weight) => {
      const { terms } = designWith(kind, weight);
      return terms.filter((term) => term < 1e-5).length / terms.length;
    });
    expect(shares.some((share) => share > 0 && share < 1)).toBe(true);
    expect(shares.at(-1)).toBe(1);
  });
});

describe('the gradient of a document', () => {
  const hinf = { norm: 'hinf', gammaSquared: { timesMinimal: 2 } };
  const minimal = { norm: 'hinf', gammaSquared: 'minimal' };
  const both = (options) => ({ control: options, estimation: options });
  const penalty = (kind) => ({ gainPenalty: { kind, weight: 0.3 } });
  const vertices = [
    { set: { A0: '0.4*A1 + 0.1*Q1' } },
    { set: { B0: '1.2*N1', W0: '2*eye(4) + W1', Q0: '3*eye(4) - Q1' } },
  ];
  const masked = {
    control: { gainMask: '[1 1 0 0; 0 0 1 1]' },
    estimation: { gainMask: '[1 0 0; 1 0 0; 0 1 1; 0 1 1]' },
  };
  const inners = {
    'plain H2': both({ route: 'sdp' }),
    'an effort cap': { control: { route: 'sdp', effortCap: { fractionOfNominal: 0.5 } } },
    'a variance cap': { control: { varianceCap: [null, 'CAP', null, null] } },
    masks: masked,
    'a banded certificate': both({ certificateMask: 'toeplitz([1 1 0 0])' }),
    ...Object.fromEntries(
      ['l1', 'nuclear', 'channels', 'trace'].map((kind) => [`the ${kind} penalty`, both(penalty(kind))]),
    ),
    vertices: both({ vertices }),
    'a fixed γ': both({ ...hinf, route: 'sdp' }),
    'minimal γ': both(minimal),
    'minimal γ under masks and vertices': merged(masked, both({ ...minimal, vertices })),
    'a fixed γ and every other option': merged(masked, both({ ...hinf, vertices, ...penalty('l1') })),
    'H2 and every other option': merged(merged(masked, both({ vertices, ...penalty('channels') })), {
      control: { effortCap: { fractionOfNominal: 0.5 } },
    }),
  };
  const document = merged(randomDocument(3), { definitions: { A0: '0.4*A1', B0: 'N1' } });

  it.each(Object.entries(inners))('with %s matches central differences, and passes its audit', (_, inner) => {
    const variance = la.at(open(document).solve().solution.scenarios[0].control.solution.Sigma, 1, 1);
    const { at, solve, audit } = open({
      ...document,
      inner: JSON.parse(JSON.stringify(inner).replace('"CAP"', `${0.97 * variance}`)),
    });
    const solved = solve();
    expectClose(
      solved.gradient,
      centralDifferences((design) => total(solve({ design })), at.design, 1e-3),
      2e-3,
    );
    const audited = audit(solved.solution);
    expect(failedChecks(audited)).toEqual([]);
    expect(audited.gradient).toEqual(solved.gradient);
  });

  it('by a sensor gain is right where another gain is 0, and with no sensor at all', () => {
    const { solve } = open({ ...document, inner: masked });
    const sensorGains = Float64Array.of(0.7, 0, 1);
    const differences = centralDifferences(
      (gains) => total(solve({ sensorGains: gains })),
      sensorGains,
      1e-3,
    );
    expectClose(solve({ sensorGains }).sensorGradient, differences, 2e-3);
    expect(
      solve({ sensors: [] }).estimation / solve({ sensorGains: new Float64Array(3) }).estimation,
    ).toBeCloseTo(1, 7);
  });
});
