// What is stored of a steady-state solve. Stored solutions must open in every later release, so add to these
// types only what may be absent.
import type { Matrix } from '#linalg';
import type { Half } from '#problem';

import type { HalfSolution, Side } from './half.types.js';

export const SIDES: readonly Side[] = ['control', 'estimation'];

/** Null where the plant lacks that half. */
export type PerSide<Value> = Readonly<Record<Side, Value | null>>;

/** A half's γ² and effort cap, once relative ones have become numbers. */
export interface HalfLevels {
  readonly gammaSquared: number | 'minimal' | null;
  readonly effortCap: number | null;
}

/** One entry for each scenario. */
export type SteadyStateLevels = readonly PerSide<HalfLevels>[];

export interface SolvedHalf {
  readonly route: Half['route'];
  readonly levels: HalfLevels;
  readonly gradientKind: 'exact' | 'subgradient';
  readonly accuracy: number;
  /** In control form, with whatever its route adds. */
  readonly solution: HalfSolution;
}

/** Under `objective: closed-loop`, what the estimation cost's derivatives need beyond the two halves. */
export interface LoopCoupling {
  /** The plant's own A. */
  readonly A: Matrix;
  /** The covariance of the estimate, less that of the state under state feedback. */
  readonly shift: Matrix;
}

export interface ScenarioSolution extends PerSide<SolvedHalf> {
  readonly name: string;
  readonly coupling: LoopCoupling | null;
}

export interface SteadyStateSolution {
  readonly scenarios: readonly ScenarioSolution[];
  readonly sensorGains: Float64Array | null;
}
