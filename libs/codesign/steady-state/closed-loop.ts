// Exact stationary figures of the real loop: u = K x̂, with x̂ from the base plant's one-step predictor.
import type { LoopFigures } from '#contract';
import {
  add,
  block,
  congruence,
  diagonalOf,
  dot,
  fromBlocks,
  type Matrix,
  multiply,
  multiplyTranspose,
  scale,
  spectralRadius,
  subtract,
  trace,
  zeros,
} from '#linalg';
import { solveLyapunov, StableLoop } from '#solvers/lyapunov';

import type { System } from './plant-model.js';

/** Null where the plant lacks that half. Without G the state is known; without K there is no input. */
export interface Gains {
  readonly K: Matrix | null;
  readonly G: Matrix | null;
}

export interface Loop extends Omit<LoopFigures, 'spectralRadius'> {
  /** The variance of each state; null where the cost is. */
  readonly variances: Float64Array | null;
}

const RELIABLE_WITHIN = 1e-5;

const UNKNOWN: Loop = { cost: null, effort: null, estimationError: null, variances: null };

/** In the state x and the error e = x − x̂, which keeps a small error's digits beside a large state. */
function outputFeedback(
  plant: System,
  base: System,
  K: Matrix,
  G: Matrix,
): { dynamics: Matrix; noise: Matrix } {
  const mismatch = (name: 'A' | 'B' | 'C' | 'D'): Matrix => subtract(plant[name], base[name]);
  const throughInput = multiply(subtract(mismatch('B'), multiply(G, mismatch('D'))), K);
  const BK = multiply(plant.B, K);
  const dynamics = fromBlocks([
    [add(plant.A, BK), scale(-1, BK)],
    [
      add(subtract(mismatch('A'), multiply(G, mismatch('C'))), throughInput),
      subtract(errorDynamics(base, G), throughInput),
    ],
  ]);
  const { W, V } = plant;
  return {
    dynamics,
    noise: fromBlocks([
      [W, W],
      [W, add(W, congruence(G, V))],
    ]),
  };
}

export function stateDynamics({ A, B }: System, K: Matrix): Matrix {
  return add(A, multiply(B, K));
}

export function errorDynamics({ A, C }: System, G: Matrix): Matrix {
  return subtract(A, multiply(G, C));
}

/** `joint` is the covariance of x, followed by e if there is an observer. */
function figuresFrom(joint: Matrix, { Q, R, N }: System, K: Matrix): Loop {
  const n = Q.rows;
  const observed = joint.rows > n;
  const Sigma = block(joint, 0, 0, n, n);
  const input = observed ? fromBlocks([[K, scale(-1, K)]]) : K;
  const inputCovariance = congruence(input, joint);
  const cross = multiplyTranspose(block(joint, 0, 0, n, joint.cols), input);
  return {
    cost: dot(Q, Sigma) + dot(R, inputCovariance) + 2 * dot(N, cross),
    effort: trace(inputCovariance),
    estimationError: observed ? dot(Q, block(joint, n, n, n, n)) : 0,
    variances: diagonalOf(Sigma),
  };
}

/** The same matrix, rounded differently. */
function jiggled(A: Matrix): Matrix {
  return { ...A, data: A.data.map((entry, i) => entry * (1 + 2 * Number.EPSILON * Math.sin(i * i))) };
}

function agree(first: Loop, second: Loop): boolean {
  return (['cost', 'effort', 'estimationError'] as const).every(
    (name) => Math.abs(first[name]! - second[name]!) <= RELIABLE_WITHIN * first[name]!,
  );
}

/**
 * The figures of `plant` under gains and an observer that were designed for `base`. They are null if the loop is
 * unstable, or so ill-conditioned that rounding its matrix changes them.
 */
export function loopFigures(plant: System, base: System, gains: Gains): Loop {
  const K = gains.K ?? zeros(0, plant.A.rows);
  const { G } = gains;
  const { dynamics, noise } = G
    ? outputFeedback(plant, base, K, G)
    : { dynamics: stateDynamics(plant, K), noise: plant.W };
  const loop = StableLoop.of(dynamics);
  if (loop) {
    const figures = figuresFrom(loop.covariance(noise).value, plant, K);
    if (!loop.isTransient) return figures;
    const again = solveLyapunov(jiggled(dynamics), noise);
    if (again && agree(figures, figuresFrom(again, plant, K))) return figures;
  }
  if (!G || gains.K || plant !== base) return UNKNOWN;
  // A filter tracks even a plant that drifts without bound, if its model is right.
  const error = solveLyapunov(errorDynamics(base, G), add(base.W, congruence(G, base.V)));
  return { ...UNKNOWN, effort: 0, estimationError: error && dot(base.Q, error) };
}

/** A vertex's loop has no separation principle, so its poles are those of the whole. */
export function vertexRadius(plant: System, base: System, { K, G }: Gains): number {
  const feedback = K ?? zeros(0, plant.A.rows);
  return spectralRadius(
    G ? outputFeedback(plant, base, feedback, G).dynamics : stateDynamics(plant, feedback),
  );
}
