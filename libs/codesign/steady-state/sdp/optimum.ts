// What is kept of a solved program: its primal and dual point, and the few matrices that let the duals be expanded
// without the plants.
import {
  addIdentity,
  addScaled,
  cholesky,
  choleskySolve,
  fromBlocks,
  identity,
  type Matrix,
  multiply,
  transpose,
  zeros,
} from '#linalg';
import { dualOf, evaluate, type LmiPoint } from '#solvers/lmi';
import type { Residuals } from '#solvers/sdp';

import type { HalfSolution } from '../half.types.js';
import type { Coordinates } from './coordinates.js';
import type { Formulation } from './formulation.js';
import { cappedStates } from './h2.js';
import type { Sizes } from './sizes.js';

/** All of it follows from the problem and the point. */
export interface Reading {
  readonly Y: Matrix;
  /** L Y⁻¹ */
  readonly K: Matrix;
  /** For each plant, A + BK, and for H-infinity Cz + Dz K below it. */
  readonly loops: readonly Matrix[];
  /** For each plant, the multiplier of its cost in the worst one. They sum to 1, or are all 0 at minimal γ. */
  readonly shares: Float64Array;
  /** 1/γ², or null for H2. */
  readonly attenuation: number | null;
  /** For H2: R + νI, with the shares of the plants' R and the effort cap's multiplier ν. */
  readonly inputWeight: Matrix | null;
  readonly effortMultiplier: number | null;
  /** One for each state. */
  readonly varianceMultipliers: Float64Array | null;
}

export interface Optimum extends Reading {
  readonly value: number;
  readonly point: LmiPoint;
  readonly sizes: Sizes;
  readonly residuals: Residuals;
}

export interface SdpHalfSolution extends HalfSolution {
  /** Those of the optima below. Null stands for the user's own. */
  readonly coordinates: Coordinates | null;
  readonly optimum: Optimum;
  /** At minimal γ, the design just above it, which gives K. Null if K is the optimum's own. */
  readonly relaxed: Optimum | null;
}

/** [I; K] */
export function stateAndInput(K: Matrix): Matrix {
  return fromBlocks([[identity(K.cols)], [K]]);
}

/** Null unless the certificate is positive definite. */
export function readPoint(formulation: Formulation, point: LmiPoint): Reading | null {
  const { problem, maps, costPlants, attenuation } = formulation;
  const { plants, effortCap, varianceCap } = problem;
  const Y = evaluate(formulation.Y, point.x);
  const factor = cholesky(Y);
  if (!factor) return null;
  const K = transpose(choleskySolve(factor, transpose(evaluate(formulation.L, point.x))));

  const shares = new Float64Array(plants.length);
  const multipliers = costPlants.length > 1 ? dualOf(point, 'worst-cost').data : [1];
  costPlants.forEach((plant, k) => (shares[plant] = multipliers[k]));
  const effortMultiplier = effortCap === null ? null : dualOf(point, 'effort-cap').data[0];
  const varianceMultipliers = varianceCap && new Float64Array(Y.rows);
  cappedStates(problem).forEach(
    (state, k) => (varianceMultipliers![state] = dualOf(point, 'variance-cap').data[k]),
  );
  const R = plants.reduce((total, plant, k) => addScaled(total, shares[k], plant.R), zeros(K.rows));
  return {
    Y,
    K,
    loops: maps.map((map) => multiply(map, stateAndInput(K))),
    shares,
    attenuation: attenuation && evaluate(attenuation, point.x).data[0],
    inputWeight: attenuation ? null : addIdentity(R, effortMultiplier ?? 0),
    effortMultiplier,
    varianceMultipliers,
  };
}
