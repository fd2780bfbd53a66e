// Simulated means against expectations that are known exactly.
import { describe, expect, it } from 'vitest';

import { expectWithinError, mpc, scalar, simulate } from './support.js';

/** The second moments of state and error under u = K x̂ and the predictor's gain G, from the usual prior. */
function fixedGainExpectation({ a, b, W, V }, K, G) {
  let [xx, xe, ee, cost, error] = [1.4, 0.4, 0.4, 0, 0];
  for (let k = 0; k < 6; k++) {
    cost += 2 * xx + 0.5 * K * K * (xx - 2 * xe + ee);
    error += 2 * ee;
    const [own, fromError, decay] = [a + b * K, -b * K, a - G];
    [xx, xe, ee] = [
      own * own * xx + 2 * own * fromError * xe + fromError * fromError * ee + W,
      decay * (own * xe + fromError * ee) + W,
      decay * decay * ee + W + G * G * V,
    ];
  }
  return { cost, error };
}

/** The first gain of the four-step regulator. */
function recedingGain() {
  let [P, K] = [2, 0];
  for (let k = 0; k < 4; k++) {
    K = (-0.9 * P) / (0.5 + P);
    P = 2 + 0.9 * P * (0.9 + K);
  }
  return K;
}

const quiet = { noise: { W: 0 }, prior: { covariance: 0 }, validation: { trajectories: 2 } };

describe('a steady-state design', () => {
  const decay = Math.exp(-0.5);
  const held = { a: decay, b: 1 - decay, W: (0.2 * (1 - decay ** 2)) / 2, V: 1 };
  const continuous = { plant: { time: 'continuous', dt: 0.5, A: -1 }, noise: { kind: 'spectral-density' } };
  const shifted = {
    plant: {
      A: null,
      B: null,
      C: null,
      states: [{ name: 'x', dynamics: '3 - x + (u - 2) + 1e-9*(x - 3)^2' }],
      inputs: [{ name: 'u' }],
      outputs: 'x + 4*u + 7',
      operatingPoint: { x: 3, u: 2 },
    },
    prior: { mean: 4 },
  };

  it.each([
    ['a discrete plant', [], { a: 0.9, b: 1, W: 0.2, V: 0.5 }],
    ['a continuous plant with noise densities', [continuous], held],
    ['equations about an operating point, with feedthrough', [continuous, shifted], held],
  ])('costs what its moments say, on %s', (_, patches, plant) => {
    const { design, scenario } = simulate(scalar(...patches));
    const { cost, error } = fixedGainExpectation(
      plant,
      scenario.control.gain[0][0],
      scenario.estimation.gain[0][0],
    );
    expectWithinError(design.cost, cost);
    expectWithinError(design.estimationError, error);
  });

  it('feeds back the true state if it has no outputs, and saturates its input', () => {
    const plant = {
      A: null,
      B: null,
      C: null,
      states: [{ name: 'x', dynamics: 'x + u' }],
      inputs: [{ name: 'u', min: -1 }],
    };
    const { design } = simulate(scalar(quiet, { plant, noise: { V: null }, prior: { mean: 10 } }));
    expect(design.traces.states[0].mean).toEqual([10, 9, 8, 7, 6, 5]);
    expect(design.cost).toEqual({ mean: 2 * 355 + 3, standardError: 0 });
    expect(design.estimationError.mean).toBe(0);
  });

  it('runs its predictor open loop if no sensor is fitted', () => {
    const { design, scenario } = simulate(scalar(), { sensors: [] });
    const { error } = fixedGainExpectation({ a: 0.9, b: 1, W: 0.2, V: 0 }, scenario.control.gain[0][0], 0);
    expectWithinError(design.estimationError, error);
  });
});

describe('a receding-horizon design', () => {
  it.each(['trajectory', 'affine', 'linear'])(
    'costs what LQG theory says, planned by the %s model',
    (linearization) => {
      const { design } = simulate(
        scalar(mpc({ linearization, probing: 9 }), { validation: { trajectories: 1200 } }),
      );
      const K = recedingGain();
      let [estimate, variance, cost, error] = [1, 0.4, 0, 0];
      for (let k = 0; k < 6; k++) {
        cost += (2 + 0.5 * K * K) * estimate + 2 * variance;
        error += 2 * variance;
        const predicted = 0.81 * variance + 0.2;
        variance = 1 / (1 / predicted + 2);
        estimate = (0.9 + K) ** 2 * estimate + predicted - variance;
      }
      expectWithinError(design.cost, cost);
      expectWithinError(design.estimationError, error);
    },
  );

  it('follows a reference that slides, and holds its last column', () => {
    const reference = { x: '[1 2 3 4 5]', u: '[1.1 1.2 1.3 1.4]' };
    const { design } = simulate(
      scalar(quiet, mpc({ reference }), { weights: { R: 1e-12 }, validation: { steps: 7 } }),
    );
    [1, 2, 3, 4, 5, 5, 5].forEach((value, k) =>
      expect(design.traces.states[0].mean[k]).toBeCloseTo(value, 9),
    );
    expect(design.cost.mean).toBeLessThan(1e-10);
  });

  it('holds an unstable nonlinear plant', () => {
    const plant = {
      A: null,
      B: null,
      C: null,
      states: [{ name: 'x', dynamics: '1.5*x + 0.1*sin(x) + u' }],
      inputs: [{ name: 'u', min: -1, max: 1 }],
      outputs: 'x',
    };
    const { design } = simulate(scalar(quiet, mpc({ horizon: 40 }), { plant, validation: { steps: 12 } }));
    expect(design.traces.inputs[0].mean[0]).toBeCloseTo(-1, 12);
    expect(Math.abs(design.traces.states[0].mean[11])).toBeLessThan(1e-4);
    expect(design).toMatchObject({ diverged: 0, infeasibleSteps: 0 });
  });

  it.each(['x <= 1', 'exp(x) <= exp(1)'])(
    'counts the steps at which noise puts %s out of reach, and pushes back',
    (constraint) => {
      const plant = {
        A: null,
        B: null,
        C: null,
        states: [{ name: 'x', dynamics: 'x + u' }],
        inputs: [{ name: 'u', min: -0.1, max: 0.1 }],
        outputs: 'x',
      };
      const patch = {
        plant,
        noise: { W: 0.04, V: 1e-8 },
        prior: { covariance: 0 },
        validation: { steps: 60 },
      };
      const { design, codes } = simulate(
        scalar(mpc({ constraints: [constraint], reference: { x: 2 } }), patch),
        {},
        {},
        1,
      );
      const outOfReach = design.traces.states[0].mean.flatMap((x, k) => (x > 1.1 ? k : []));
      expect(outOfReach.length).toBeGreaterThan(3);
      expect(design.infeasibleSteps).toBe(outOfReach.length);
      for (const k of outOfReach) expect(design.traces.inputs[0].mean[k]).toBe(-0.1);
      expect(codes).toContain('infeasible-steps');
    },
  );

  it("plans afresh when its last plan would leave the model's domain", () => {
    const plant = {
      A: null,
      B: null,
      C: null,
      states: [{ name: 'x', dynamics: 'x + u' }],
      inputs: [{ name: 'u' }],
      outputs: 'x + 1e-9*sqrt(x + 0.01)',
    };
    // The first plan drops to 0 in its last step. Moved on a step, it repeats that drop.
    const reference = { x: '[5 5 5 5 0]' };
    const patch = {
      plant,
      noise: { W: 0.04, V: 1e-6 },
      prior: { mean: 5, covariance: 0 },
      validation: { trajectories: 20, steps: 3 },
    };
    const { design } = simulate(scalar(mpc({ reference }), patch, { weights: { R: 0.01 } }));
    expect(design).toMatchObject({ diverged: 0, infeasibleSteps: 0 });
  });

  it('weighs its scenarios', () => {
    const scenarios = [
      { name: 'near', weight: 3, set: { start: 1 } },
      { name: 'far', weight: 1, set: { start: 3 } },
    ];
    const base = [
      quiet,
      mpc(),
      { definitions: { start: 1 }, prior: { mean: 'start' }, validation: { trajectories: 8 } },
    ];
    const { design } = simulate(scalar(...base, { scenarios }));
    expect(design.cost.mean).toBeCloseTo(3 * simulate(scalar(...base)).design.cost.mean, 10);
    expect(design.traces.states[0].mean[0]).toBe(1.5);
  });
});
