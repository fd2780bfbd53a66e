import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import { readSdpa, solveSdp } from '#solvers/sdp';

import { riccatiRoute } from '../../../libs/codesign/steady-state/riccati/route.js';
import { exportHalf, sdpRoute } from '../../../libs/codesign/steady-state/sdp/index.js';
import { findSmallestGamma } from '../../../libs/codesign/steady-state/smallest-gamma.js';
import { randomMatrices, relativeError } from '../linalg/random-matrices.js';
import { describePublicSet } from '../riccati/public-data.js';
import { failedMeasurements, half, plantOf, randomPlant, request, solve } from './halves.js';

const smallestGamma = (plant) => (findSmallestGamma(half(plant), request.interrupt) as any).value;

function expectAgreement(problem, names = 'ABQRNW') {
  const [sdp, riccati] = [sdpRoute, riccatiRoute].map((route) => solve(problem, route));
  expect(Math.abs(sdp.value / riccati.value - 1)).toBeLessThan(1e-6);
  for (const name of names) {
    expect(relativeError(sdp.sensitivities[0][name], riccati.sensitivities[0][name]), name).toBeLessThan(
      1e-4,
    );
  }
  expect(relativeError(sdp.solution.K, riccati.solution.K)).toBeLessThan(1e-3);
  expect(failedMeasurements(problem, sdp.solution)).toEqual([]);
  return { sdp, riccati };
}

describe.each(Array.from({ length: 12 }, (_, k) => k + 1))('on a random plant of %i states', (n) => {
  const plant = randomPlant(n, n, 1 + (n % 3), 0.8 + 0.03 * n);

  it('the routes agree on H2, free and capped, and the gradient is exact', () => {
    const { sdp, riccati } = expectAgreement(half(plant));
    expect(sdp.gradientKind).toBe('exact');
    expect(Math.abs(sdp.value / riccati.value - 1)).toBeLessThanOrEqual(sdp.accuracy);
    expect(relativeError(sdp.solution.K, riccati.solution.K)).toBeLessThan(1e-4);
    expectAgreement(half(plant, { effortCap: 0.9 * la.trace(riccati.sensitivities[0].R) }));
  });

  it('the routes agree on the least γ, and on the cost above it', () => {
    const least = smallestGamma(plant);
    const minimal = solve(half(plant, { gammaSquared: 'minimal' }));
    expect(minimal.value / least).toBeCloseTo(1, 6);
    expect(minimal.gradientKind).toBe('subgradient');
    for (const factor of [1.1, 100]) expectAgreement(half(plant, { gammaSquared: factor * least }));
  });

  it('the value does not depend on the units', () => {
    const { uniform } = randomMatrices(n);
    const [D, U] = [n, plant.B.cols].map((count) => new Float64Array(count).map(() => 10 ** (5 * uniform())));
    const [inverse, S] = [la.reciprocals(D), la.scaleRowsAndColumns];
    const { A, B, Q, R, N, W } = plant;
    const rescaled = {
      A: S(inverse, A, D),
      B: S(inverse, B, U),
      Q: S(D, Q, D),
      R: S(U, R, U),
      N: S(D, N, U),
      W: la.scale(1e-12, S(inverse, W, inverse)),
    };
    for (const gammaSquared of [null, 'minimal']) {
      const [before, after] = [plant, rescaled].map((data) => solve(half(data, { gammaSquared })).value);
      expect(after / (1e-12 * before)).toBeCloseTo(1, 6);
    }
  });
});

describe('the routes agree', () => {
  const A = [
    [1.1, 1],
    [0, 0.5],
  ];
  const B = [[0], [1]];
  const cases = {
    'on a singular W': [
      {
        A,
        B,
        W: [
          [0, 0],
          [0, 1],
        ],
      },
      'ABQRN',
    ],
    'on a singular Q': [
      {
        A,
        B,
        Q: [
          [1, 0],
          [0, 0],
        ],
      },
      'ABQRNW',
    ],
    'on R = 0': [{ A, B, R: 0 }, 'ABQRNW'],
    'on an unstable mode that costs nothing': [{ A, B, Q: 0 }, 'AB'],
    'on an input that does nothing': [
      {
        A,
        B: [
          [0, 0],
          [1, 0],
        ],
      },
      'ABQRNW',
    ],
    'with no input': [
      {
        A: [
          [0.9, 1],
          [0, 0.5],
        ],
        B: [[], []],
      },
      'AQW',
    ],
    'under fast sampling': [
      {
        A: [
          [1, 1e-5],
          [0, 1],
        ],
        B: [[0], [1e-5]],
      },
      'ABQRNW',
    ],
  };
  it.each(Object.entries<any>(cases))(
    '%s',
    (_, [data, names]) => void expectAgreement(half(plantOf(data)), names),
  );

  it.each([null, 'minimal', 5])('that no noise costs nothing, at γ² = %s', (gammaSquared) => {
    const { value, solution } = solve(half(plantOf({ A, B, W: 0 }), { gammaSquared }));
    expect(value).toBeCloseTo(0, 12);
    expect(la.spectralRadius(la.add(la.fromRows(A), la.multiply(la.fromRows(B), solution.K)))).toBeLessThan(
      1,
    );
  });
});

describe.each([null, 'fixed', 'minimal'])('with nearly dependent states, at γ² = %s', (level) => {
  const plant = randomPlant(1, 6);
  const random = randomMatrices(2);
  const T = la.multiply(random.orthogonal(6), la.diagonal([1, 6, 40, 250, 1600, 1e4]), random.orthogonal(6));
  const inverse = la.inverse(T)!;
  const { A, B, Q, R, N, W } = plant;
  const gammaSquared = level === 'fixed' ? 2 * smallestGamma(plant) : level;
  const problem = half(
    {
      A: la.multiply(inverse, A, T),
      B: la.multiply(inverse, B),
      Q: la.transposeCongruence(T, Q),
      R,
      N: la.transposeMultiply(T, N),
      W: la.congruence(inverse, W),
    },
    { gammaSquared },
  );

  it('the design is that of the well-conditioned plant', () => {
    const [plain, disguised] = [solve(half(plant, { gammaSquared })), solve(problem)];
    expect(Math.abs(disguised.value / plain.value - 1)).toBeLessThan(1e-7);
    expect(relativeError(la.multiply(disguised.solution.K, inverse), plain.solution.K)).toBeLessThan(1e-3);
    const [expected, actual] = [plain, disguised].map(({ solution }) => {
      const { multipliers, sensitivities } = sdpRoute.expand(solution);
      const [S] = multipliers.lyapunov ?? multipliers.boundedReal!;
      return { ...sensitivities[0], S, E: multipliers.inputVariance };
    });
    const restored = {
      A: la.multiplyTranspose(la.transposeMultiply(inverse, actual.A), T),
      B: la.transposeMultiply(inverse, actual.B),
      Q: la.congruence(T, actual.Q),
      N: la.multiply(T, actual.N),
      W: la.transposeCongruence(inverse, actual.W),
      S: la.transposeCongruence(la.blockDiagonal(inverse, inverse), actual.S),
      ...(actual.E && { E: la.transposeCongruence(la.blockDiagonal(la.identity(2), inverse), actual.E) }),
    };
    for (const [name, M] of Object.entries(restored))
      expect(relativeError(M, expected[name]), name).toBeLessThan(1e-3);
  });

  it('the audit and a warm start follow the change of coordinates', () => {
    const { value, solution } = solve(problem);
    expect(failedMeasurements(problem, solution)).toEqual([]);
    const coordinates = { ...solution.coordinates, T: la.scale(1.001, solution.coordinates.T) };
    expect(failedMeasurements(problem, { ...solution, coordinates })).toContain('coordinates');
    const warm = solve(problem, sdpRoute, { warmStart: solution });
    expect(warm.solution.coordinates).toBe(solution.coordinates);
    expect(warm.value / value).toBeCloseTo(1, 7);
  });
});

it('a warm start changes the value by no more than its accuracy', () => {
  const plant = randomPlant(3);
  const nearby = half({ ...plant, A: la.scale(1.001, plant.A) });
  const cold = solve(nearby);
  const warm = solve(nearby, sdpRoute, { warmStart: solve(half(plant)).solution });
  expect(warm.solution.optimum.point.x).not.toEqual(cold.solution.optimum.point.x);
  expect(Math.abs(warm.value / cold.value - 1)).toBeLessThan(warm.accuracy + cold.accuracy);
  expect(solve(nearby, sdpRoute, { warmStart: solve(half(randomPlant(3, 5))).solution })).toEqual(cold);
});

it('an exported half has the same optimum', () => {
  const problem = half(randomPlant(2), {
    gammaSquared: 2 * smallestGamma(randomPlant(2)),
    gainPenalty: { kind: 'l1', weight: 1 },
  });
  expect(solveSdp(readSdpa(exportHalf(problem))).primalObjective / solve(problem).value).toBeCloseTo(1, 7);
});

describePublicSet('plants', (cases) => {
  describe.each(cases.filter(({ A }) => A.length <= 12))('$name', (entry) => {
    const [n, m] = [entry.A.length, entry.B[0].length];
    const generator = la.fromBlocks([
      [la.fromRows(entry.A), la.fromRows(entry.B)],
      [la.zeros(m, n), null],
    ]);
    const step = la.exponential(la.scale(0.1, generator)).value;
    const [A, B] = [la.block(step, 0, 0, n, n), la.block(step, 0, n, n, m)];
    const sides = { control: [A, B], estimation: [la.transpose(A), la.transpose(la.fromRows(entry.C))] };

    it.each(Object.entries(sides))('has one %s design on both routes', (side, matrices) => {
      const plant = plantOf({ A: la.toRows(matrices[0]), B: la.toRows(matrices[1]) });
      expectAgreement(half(plant));
      expect(solve(half(plant, { gammaSquared: 'minimal' })).value / smallestGamma(plant)).toBeCloseTo(1, 6);
      expectAgreement(half(plant, { gammaSquared: 2 * smallestGamma(plant) }));
    });
  });
});
