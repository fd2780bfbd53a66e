import type { Matrix } from '#linalg';

import type { PlanData } from '../model/design-data.js';

/** What the filter knows at one step. A costate has the same shape. */
export interface Information {
  readonly mean: Float64Array;
  readonly covariance: Matrix;
}

/** Where a backward sweep adds up the derivatives of the Lagrangian. */
export interface Derivatives {
  readonly data: PlanData;
  /** By a constant added to each Jacobian at every step. */
  readonly F: Matrix;
  readonly H: Matrix;
}

/** The adjoint of one step, from the costate after it to the costate before it. */
export interface StepAdjoint {
  readonly after: Information;
  /** Overwritten. */
  readonly before: Information;
  /** Added to. */
  readonly input: Float64Array;
}

/** How the information state moves along a plan: the filter's own step, or a linearisation of it. */
export interface PlanningModel {
  /** Called before any other, whenever the design or the plan's first state has changed. */
  begin(start: Information): void;
  /** The covariance of `to` may be left out where it is not needed. */
  advance(k: number, from: Information, input: Float64Array, to: Information, withCovariance: boolean): void;
  /** `[F B]` where step `k` was last advanced. */
  jacobian(k: number): Matrix;
  /** Without `derivatives`, covariance costates are left out if the plan does not affect the covariance. */
  pullBack(
    k: number,
    from: Information,
    input: Float64Array,
    adjoint: StepAdjoint,
    derivatives?: Derivatives,
  ): void;
}
