import { describe, expect, it } from 'vitest';

import { pack, unpack } from '../../../libs/codesign/storage/record.js';
import { planBatches, summarizeValidation } from '../../../libs/codesign/validation/index.js';
import { pendulum } from '../ekf-mpc/support.js';
import { compiled } from '../problem/support.js';
import { mpc, prepare, proceed, scalar, simulate } from './support.js';

const precision = (p) => ({ design: Float64Array.of(p) });
const runs = (trajectories, steps = 6) => ({ validation: { trajectories, steps } });

describe('the paired difference', () => {
  it('is far sharper than either mean, and shows a better design without a warning', () => {
    const { baseline, design, difference, codes } = simulate(scalar(runs(500)), precision(2));
    expect(difference.cost.mean).toBeCloseTo(design.cost.mean - baseline.cost.mean, 12);
    expect(difference.cost.standardError).toBeLessThan(design.cost.standardError / 4);
    expect(codes).toEqual([]);
  });

  it.each([
    [0.2, 500, /It is worse/],
    [1.01, 3, /More validation.trajectories/],
    [1, 5, /the same cost in every run/],
    [2, 1, /fewer than two runs/],
  ])('warns of a precision of %d after %d runs', (p, trajectories, message) => {
    const { warnings } = simulate(scalar(), precision(p), {}, trajectories);
    expect(warnings).toMatchObject([
      { code: 'not-measurably-better', message: expect.stringMatching(message) },
    ]);
  });

  it.each([{}, mpc()])(
    "is zero where only a useless sensor is dropped, since the other's noise stays",
    (inner) => {
      const { difference } = simulate(scalar(runs(20), inner, { plant: { C: '[0; 1]' } }), { sensors: [1] });
      expect(Math.abs(difference.cost.mean) + difference.cost.standardError).toBeLessThan(1e-12);
    },
  );

  it('is absent without a baseline', () => {
    expect(simulate(scalar(runs(3)), {}, null)).toMatchObject({
      baseline: null,
      difference: null,
      codes: [],
    });
  });
});

it('calls no run diverged for a state in small units', () => {
  const [plain, small] = [1, 1e9].map((unit) =>
    simulate(
      scalar(runs(20), {
        plant: { A: `[0.9 0 0; 1 0.9 0; 0 ${unit} 0.9]`, B: [1, 0, 0], C: [0, 0, 1 / unit] },
        noise: { W: [1, 0, 0] },
        prior: null,
        weights: { Q: [1, 1, 1 / unit ** 2] },
      }),
    ),
  );
  expect(small.design).toMatchObject({
    diverged: 0,
    cost: { mean: expect.closeTo(plain.design.cost.mean, 6) },
  });
});

describe('runs that diverge', () => {
  const weak = (dynamics) => ({
    plant: {
      A: null,
      B: null,
      C: null,
      states: [{ name: 'x', dynamics }],
      inputs: [{ name: 'u', min: -1, max: 1 }],
      outputs: 'x',
    },
    prior: { mean: 0, covariance: 0.2 },
  });

  it.each([
    ['escape', '1.7*x + u', {}, 0.01],
    ["leave the model's domain", 'log(1 + x)/2 + u', mpc(), 0.03],
  ])('are counted and left out when they %s', (_, dynamics, inner, W) => {
    const { design, difference, codes } = simulate(
      scalar(weak(dynamics), inner, { noise: { W, V: 0.01 } }, runs(60, 60)),
    );
    expect(design.diverged).toBeGreaterThan(0);
    expect(design.diverged).toBeLessThan(40);
    expect(difference.diverged).toBe(design.diverged);
    expect(design.cost.mean).toBeLessThan(100);
    expect(design.traces.states[0].mean.every(Number.isFinite)).toBe(true);
    expect(codes).toContain('diverged-runs');
  });

  it('leave no mean if all do', () => {
    const { design } = simulate(scalar(weak('2*x + u'), { prior: { mean: 9 } }, runs(4, 60)));
    expect(design).toEqual({
      cost: { mean: null, standardError: null },
      estimationError: { mean: null, standardError: null },
      diverged: 4,
    });
  });
});

describe('traces', () => {
  it("start with the prior's mean and percentiles, and sum to the error", () => {
    const { traces, estimationError } = simulate(scalar()).design;
    const { mean, p5, p95 } = traces.states[0];
    const spread = 1.645 * Math.sqrt(0.4);
    expect(traces).toMatchObject({ stepStride: 1, percentileRuns: 400 });
    expect(mean[0]).toBeCloseTo(1, 1);
    expect(Math.abs(p5[0] - (1 - spread)) + Math.abs(p95[0] - (1 + spread))).toBeLessThan(0.25);
    expect(traces.estimationError.mean.reduce((a, b) => a + b)).toBeCloseTo(estimationError.mean, 10);
  });

  it('skip steps in a very long run', () => {
    const { traces } = simulate(scalar(runs(2, 20_001))).design;
    expect(traces.stepStride).toBe(4);
    expect(traces.inputs[0].p95).toHaveLength(5001);
  });
});

describe('batches', () => {
  it.each([2, 7, 4000, 1_000_000])('cover %d runs once each', (trajectories) => {
    const batches = planBatches(compiled(scalar(mpc(), runs(trajectories, 30))));
    expect(batches.length).toBeLessThanOrEqual(64);
    expect(batches.length > 1).toBe(trajectories >= 4000);
    expect(
      batches.reduce((next, { first, count }) => (first === next && count > 0 ? next + count : NaN), 0),
    ).toBe(trajectories);
  });

  it('merge to the report of one batch', () => {
    const { problem, tallyOf } = prepare(scalar(runs(30)), precision(2));
    const rounded = (tallies) =>
      JSON.stringify(summarizeValidation(problem, tallies), (_, value) =>
        typeof value === 'number' ? value.toFixed(9) : value,
      );
    expect(rounded([tallyOf(0, 1), tallyOf(1, 0), unpack(pack(tallyOf(1, 29)))])).toBe(
      rounded([tallyOf(0, 30)]),
    );
  });

  it('give the same bits after other runs, an interrupt and a checkpoint', () => {
    const document = pendulum({ plant: { inputs: [{ name: 'torque', min: -1, max: 1 }] } }, runs(9));
    const { simulator, tallyOf } = prepare(document, { sensors: [0] });
    tallyOf(0, 3);
    const tally = tallyOf(5, 1);
    let calls = 0;
    const interrupt = () => {
      if (++calls > 9) throw new Error('stop');
    };
    expect(() => simulator.run(tally, 6, interrupt)).toThrow('stop');
    const resumed = simulator.run(unpack(pack(tally)), 6, proceed);
    expect(resumed).toEqual(prepare(document, { sensors: [0] }).tallyOf(5, 2));
  });
});
