import type { Matrix } from '#linalg';

/** The objective at one point. `detail` is the caller's own, and is carried along untouched. */
export interface Sample<Detail = unknown> {
  readonly x: Float64Array;
  readonly value: number;
  readonly gradient: Float64Array;
  /** The size that errors and gradients are judged against: `|value|`, or more where its terms cancel. */
  readonly magnitude: number;
  /** The value's error, as a fraction of `magnitude`. */
  readonly accuracy: number;
  readonly detail: Detail;
}

/** Null where the objective has no value. `near` is the current iterate, for a warm start. */
export type Objective<Detail> = (x: Float64Array, near: Sample<Detail>) => Sample<Detail> | null;

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Linearization {
  readonly values: Float64Array;
  readonly jacobian: Matrix;
}

/** Smooth rows `c(x) <= 0` or `c(x) == 0`, taken to be far cheaper than the objective. */
export interface Constraints {
  readonly equality: readonly boolean[];
  /** Null where a row or its gradient is not finite. */
  linearize(x: Float64Array): Linearization | null;
}

export interface Region extends Box {
  readonly constraints: Constraints;
}

export type SearchStatus = 'running' | 'converged' | 'stalled' | 'iteration-limit';

export interface StoppingRule {
  readonly maxIterations: number;
  /** The bound on the projected gradient, scaled by the box, over the objective's magnitude. */
  readonly tolerance: number;
}

/** A gradient seen near the iterate. At a kink, only a mixture of them is small. */
export interface NearbyGradient {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
}

export const BFGS_SETTINGS = {
  /** Armijo's constant: the share of the promised decrease that a step must deliver. */
  sufficientDecrease: 1e-4,
  /** Wolfe's constant: a step is long enough once its slope has flattened to this share. */
  flattening: 0.7,
  /** The first step moves no variable by more than this share of its typical size. */
  firstStep: 0.2,
  trialsPerLineSearch: 50,
  /** How often a line search halves the gap to a point without a value, once it has a step to accept. */
  bisectionsAtEdge: 3,
  /** Rounding may raise the value by this share in a step that its slopes show to be good. */
  roundingAllowance: 2e-13,
  /** The search ends after this many steps in a row that gain nothing measurable. */
  idleSteps: 4,
  /** A gradient counts as nearby if moving to its point changes the value by less than this share. */
  nearby: 1e-6,
  /** The most gradients that are taken around a point where the search would otherwise stall. */
  samplesAtKink: 30,
  /** An inexact solve gets about five digits fewer of its gradient than of its value. */
  gradientErrorPerValueError: 1e5,
  /** At a kink only values guide the search. They resolve a gradient to this multiple of their error's root. */
  kinkResolution: 1e3,
  /** A model that proves too steep along a step is flattened as a whole, by at most this factor at a time. */
  flattestRescale: 0.5,
  /** However inexact the solves, a larger projected gradient is never called converged. */
  loosestTolerance: 1e-3,
  /** A constraint holds if it is broken by less than this share of the size of its terms. */
  feasibility: 1e-12,
  /** A constraint is active within this share of the size of its terms. */
  activity: 1e-8,
  restorationSteps: 60,
  /** A point is on the edge of the domain if a move of this share of a variable's size leaves it. */
  edgeProbe: 1e-4,
  /** The edge is located to this share of a variable's size, or to the objective's accuracy if that is less. */
  edgePrecision: 1e-10,
  /** Following an edge costs about twenty solves for each variable at each step. */
  mostVariablesAlongEdge: 30,
} as const;
