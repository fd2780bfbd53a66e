import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import { solveLyapunov } from '#solvers/lyapunov';

import { merged } from '../problem/support.js';
import { peakGainSquared } from './frequency-grid.js';
import { matricesOf, open, randomDocument, total } from './support.js';

const SEEDS = [1, 2, 3, 4, 5];

describe.each(SEEDS)('H-infinity (seed %i)', (seed) => {
  const { A, B, C, Q, R, N, W, V } = matricesOf(randomDocument(seed));
  const withLevel = (gammaSquared) => {
    const half = { norm: 'hinf', gammaSquared };
    return open({ ...randomDocument(seed), inner: { control: half, estimation: half } });
  };

  it('keeps the gain of both halves just under γ, when γ is just above its minimum', () => {
    const [{ control, estimation }] = withLevel({ timesMinimal: 1.001 }).report().scenarios;
    const [K, G] = [la.fromRows(control.gain), la.fromRows(estimation.gain)];
    const cost = la.transposeCongruence(
      la.fromBlocks([[la.identity(4)], [K]]),
      la.fromBlocks([
        [Q, N],
        [la.transpose(N), R],
      ]),
    );
    const shares = [
      peakGainSquared(la.add(A, la.multiply(B, K)), cost, W) / control.gammaSquared,
      peakGainSquared(la.transpose(la.subtract(A, la.multiply(G, C))), la.add(W, la.congruence(G, V)), Q) /
        estimation.gammaSquared,
    ];
    for (const share of shares) {
      expect(share).toBeLessThan(1);
      expect(share).toBeGreaterThan(0.99);
    }
  });

  it('tends to H2 from above as γ grows', () => {
    const excess = total(withLevel(1e12).solve()) / total(open(randomDocument(seed)).solve()) - 1;
    expect(excess).toBeGreaterThan(0);
    expect(excess).toBeLessThan(1e-8);
  });

  it('names the smallest feasible γ² when γ is too small', () => {
    const smallest = withLevel({ timesMinimal: 2 }).report().scenarios[0].control.gammaSquared / 2;
    const { code, message } = withLevel(0.99 * smallest).attempt();
    expect(code).toBe('gamma-too-small');
    expect(Number(/γ² is ([\d.]+)/.exec(message)![1]) / smallest).toBeCloseTo(1, 4);
  });
});

describe('an effort cap', () => {
  const stable = (seed, effortCap?) =>
    merged(randomDocument(seed), {
      definitions: { A0: '0.4*A1' },
      plant: { C: null },
      noise: { V: null },
      inner: { control: { effortCap } },
    });
  const unstable = (effortCap) => ({
    plant: { A: 2, B: 1 },
    weights: { Q: 1, R: 1 },
    noise: { W: 1 },
    inner: { control: { effortCap } },
  });

  it.each(SEEDS.flatMap((seed) => [0.999, 0.5, 1e-6].map((share) => [seed, share])))(
    'is met exactly (seed %i, share %d)',
    (seed, share) => {
      const free = open(merged(stable(seed), { inner: null })).report().scenarios[0].closedLoop;
      const { scenarios, warnings } = open(stable(seed, { fractionOfNominal: share })).report();
      const [{ closedLoop, control, cost }] = scenarios;
      expect(control.effortCap / free.effort / share).toBeCloseTo(1, 10);
      expect(closedLoop.effort / control.effortCap).toBeCloseTo(1, 9);
      expect(closedLoop.cost / cost.control).toBeCloseTo(1, 10);
      expect(warnings).toEqual([]);
    },
  );

  it('has the fall in cost per unit of cap as its multiplier', () => {
    const value = (cap) => open(unstable(cap)).solve().control;
    const { effortMultiplier } = open(unstable(3.02)).solve().solution.scenarios[0].control.solution;
    expect((value(3.02 - 1e-6) - value(3.02 + 1e-6)) / 2e-6 / effortMultiplier).toBeCloseTo(1, 6);
  });

  it.each([3.02, 5])('reaches the same answer from any warm start (cap %d)', (cap) => {
    for (const other of [3.0001, 3.05, 5]) {
      const warmStart = open(unstable(other)).solve().solution;
      expect(open(unstable(cap)).solve({}, { warmStart }).control).toBeCloseTo(
        open(unstable(cap)).solve().control,
        10,
      );
    }
  });

  it('names the least effort that stabilises the plant', () => {
    expect(open(unstable(2.9)).attempt()).toMatchObject({
      code: 'infeasible',
      message: expect.stringMatching(/effortCap is 2.9.* about 3\./),
    });
  });

  it('is reported broken by the real loop', () => {
    const { scenarios, warnings } = open(
      merged(unstable(3.05), { plant: { C: 1 }, noise: { V: 1 } }),
    ).report();
    expect(scenarios[0].closedLoop.effort).toBeGreaterThan(3.05);
    expect(warnings).toMatchObject([{ code: 'effort-cap-exceeded' }]);
  });
});

describe.each(SEEDS)('the real loop (seed %i)', (seed) => {
  it('has the figures of the plant and its observer together, which the closed-loop objective is', () => {
    const { A, B, C, Q, R, N, W, V } = matricesOf(randomDocument(seed));
    const [{ control, estimation, closedLoop, cost }] = open({
      ...randomDocument(seed),
      inner: { objective: 'closed-loop' },
    }).report().scenarios;
    const [K, G] = [la.fromRows(control.gain), la.fromRows(estimation.gain)];
    const [BK, GC] = [la.multiply(B, K), la.multiply(G, C)];
    const dynamics = la.fromBlocks([
      [A, BK],
      [GC, la.subtract(la.add(A, BK), GC)],
    ]);
    const joint = solveLyapunov(dynamics, la.blockDiagonal(W, la.congruence(G, V)))!;
    const signals = la.congruence(la.blockDiagonal(la.identity(4), K), joint);
    const error = la.congruence(la.fromBlocks([[la.identity(4), la.identity(4, -1)]]), joint);
    expect(
      closedLoop.cost /
        la.dot(
          la.fromBlocks([
            [Q, N],
            [la.transpose(N), R],
          ]),
          signals,
        ),
    ).toBeCloseTo(1, 10);
    expect(closedLoop.effort / la.trace(la.block(signals, 4, 4, 2, 2))).toBeCloseTo(1, 10);
    expect(closedLoop.estimationError / la.dot(Q, error)).toBeCloseTo(1, 10);
    expect(closedLoop.spectralRadius).toBeCloseTo(la.spectralRadius(dynamics), 8);
    expect(total(cost) / closedLoop.cost).toBeCloseTo(1, 10);
  });
});

it('reports the error of a filter on a plant that drifts without bound', () => {
  const { scenarios, warnings } = open({
    plant: { A: 1, C: 1 },
    weights: { Q: 1 },
    noise: { W: 1, V: 1 },
  }).report();
  const golden = (1 + Math.sqrt(5)) / 2;
  expect(scenarios[0].closedLoop).toMatchObject({
    cost: null,
    estimationError: expect.closeTo(golden, 12),
    spectralRadius: expect.closeTo(2 - golden, 12),
  });
  expect(warnings).toEqual([]);
});

describe('a companion form', () => {
  function report(order, pole, objective) {
    const firstRow = [order * pole];
    for (let k = 1; k < order; k++) firstRow.push((-firstRow[k - 1] * pole * (order - k)) / (k + 1));
    const A = la.toRows(
      la.fromFunction(order, order, (i, j) => (i === 0 ? firstRow[j] : Number(i === j + 1))),
    );
    return open({
      plant: { A, B: `eye(${order}, 1)`, C: `[zeros(1, ${order - 1}), 1]` },
      weights: { Q: 1, R: 1e6 },
      noise: { W: 1, V: 1 },
      inner: { objective },
    }).report();
  }

  it.each([0.99, 1, 1.1])('of eight poles at %d keeps its digits', (pole) => {
    const [{ cost, closedLoop }] = report(8, pole, 'closed-loop').scenarios;
    expect(closedLoop.cost / total(cost)).toBeCloseTo(1, 6);
  });

  it('of twelve gets a warning in place of figures that rounding decides', () => {
    const { scenarios, warnings } = report(12, 0.9, 'separated');
    expect(scenarios[0].closedLoop.cost).toBeNull();
    expect(warnings.map(({ code }) => code)).toContain('loop-ill-conditioned');
  });
});
