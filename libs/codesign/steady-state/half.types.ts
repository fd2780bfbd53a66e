// One half of a steady-state problem, always in control form and in the user's units. Estimation arrives as
// (A, B, Q, R, W) = (Aᵀ, Cᵀ, W, V, Q) with N = 0, and its gain leaves as G = −Kᵀ.
import type { Matrix } from '#linalg';
import type { Half, Mask } from '#problem';

import type { InnerFailure, Interrupt } from '../inner/inner-problem.js';

export type Side = 'control' | 'estimation';

/**
 * x⁺ = Ax + Bu + w, where w has covariance W and a step costs xᵀQx + uᵀRu + 2xᵀNu. Every entry is finite, and
 * W and [Q N; Nᵀ R] are semidefinite. B has no columns where no sensor is fitted.
 */
export type Plant = Readonly<Record<'A' | 'B' | 'Q' | 'R' | 'N' | 'W', Matrix>>;

/** The derivatives of a value by a plant's matrices, entry by entry. Those by Q, R and W are symmetric. */
export type Sensitivities = Plant;

export interface HalfProblem {
  /** For messages only. */
  readonly side: Side;
  /** The base plant, then the vertices. */
  readonly plants: readonly Plant[];
  /** Null for H2. */
  readonly gammaSquared: number | 'minimal' | null;
  readonly effortCap: number | null;
  readonly varianceCap: Half['varianceCap'];
  readonly certificateMask: Mask | null;
  /** Shaped like K: one row for each column of B. */
  readonly gainMask: Mask | null;
  readonly gainPenalty: Half['gainPenalty'];
}

/** What every route stores, besides its own primal and dual variables. See `InnerSuccess.solution`. */
export interface HalfSolution {
  readonly value: number;
  /** u = Kx */
  readonly K: Matrix;
}

export interface HalfValue {
  readonly value: number;
  /** One for each plant. */
  readonly sensitivities: readonly Sensitivities[];
}

export interface HalfSuccess<Solution> extends HalfValue {
  readonly status: 'solved';
  readonly gradientKind: 'exact' | 'subgradient';
  /** An estimate of the value's relative error. */
  readonly accuracy: number;
  readonly solution: Solution;
}

export interface HalfRequest<Solution> {
  readonly interrupt: Interrupt;
  /** Whether a failure deserves a costly diagnosis. */
  readonly explain: boolean;
  /** This route's solution of a nearby problem with the same sizes and options. */
  readonly warmStart?: Solution;
}

/** The multipliers, in the same form on both routes. Each list has one entry for each plant. */
export interface HalfMultipliers {
  /** H2: of [Σ − W, AΣ + BL; ·, Σ] ⪰ 0. */
  readonly lyapunov?: readonly Matrix[];
  /** H2: of [Z, L; Lᵀ, Σ] ⪰ 0. */
  readonly inputVariance?: Matrix;
  /** H-infinity: the leading 2n × 2n block of that of [Y, ·, ·; AY + BL, Y − W/γ², ·; CzY + DzL, 0, I] ⪰ 0. */
  readonly boundedReal?: readonly Matrix[];
  /** The fall in value per unit of each cap. */
  readonly effortCap?: number;
  /** One for each state, 0 where it is free. */
  readonly varianceCap?: Float64Array;
}

export interface HalfDuals {
  readonly multipliers: HalfMultipliers;
  readonly sensitivities: readonly Sensitivities[];
  /** Relative, as the solver left them. */
  readonly residuals: Readonly<Record<string, number>>;
}

/** It passes if `value` is at most `tolerance`, and so fails on NaN. */
export interface Measurement {
  /** In kebab case, without the side. */
  readonly name: string;
  readonly value: number;
  readonly tolerance: number;
}

export interface HalfAudit extends HalfValue {
  readonly measurements: Measurement[];
}

/** A way to solve a half. Every method is a pure function of its arguments. */
export interface Route<Solution extends HalfSolution> {
  /** Fails with `gamma-too-small` if γ is the cause; the caller then finds and adds the smallest value. */
  solve(problem: HalfProblem, request: HalfRequest<Solution>): HalfSuccess<Solution> | InnerFailure;
  /** Derives the value and sensitivities afresh from the stored variables, without solving. */
  audit(problem: HalfProblem, solution: Solution): HalfAudit;
  expand(solution: Solution): HalfDuals;
}
