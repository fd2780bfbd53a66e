/**
 * Minimise `x'Hx/2 + g'x` subject to `lower <= x <= upper` and `rowLower <= Ax <= rowUpper`.
 * Matrices are dense and stored by rows. A limit may be infinite, and equal limits make an equality.
 */
export interface QuadraticProgram {
  /** Symmetric and positive definite, with both triangles filled. */
  readonly H: Float64Array;
  readonly g: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rows?: { readonly A: Float64Array; readonly lower: Float64Array; readonly upper: Float64Array };
}

/** A program's gradient and bounds. */
export type BoxProgram = Pick<QuadraticProgram, 'g' | 'lower' | 'upper'>;

/** A Hessian whose structure makes it cheaper to apply than to store. */
export interface HessianOperator {
  /** Sets `out` to `H x`. */
  multiply(x: Float64Array, out: Float64Array): void;
  /**
   * Solves with the rows and columns of the variables that are not active, in place, and sets the other entries
   * of `b` to zero. False if that part of `H` is not positive definite.
   */
  solveFree(activeSet: Int8Array, b: Float64Array): boolean;
}

export type QpStatus = 'solved' | 'infeasible' | 'not-convex' | 'not-finite' | 'iteration-limit';

/** Constraints are numbered with the variables' bounds first, and then the rows. */
export interface QpSolution {
  status: QpStatus;
  /** When solved, it is within its bounds exactly, and equal to those that are active. */
  readonly x: Float64Array;
  /**
   * One per constraint, such that `Hx + g + [I; A]' multipliers = 0`: positive at an upper limit, negative
   * at a lower one. Each is the fall in cost per unit added to its limit.
   */
  readonly multipliers: Float64Array;
  /** One per constraint: -1 if held at its lower limit, 1 at its upper limit, else 0. */
  readonly activeSet: Int8Array;
  /** When infeasible, constraints that cannot hold together, in ascending order. */
  conflict: number[];
  iterations: number;
}

export interface QpOptions {
  /** A guess at `activeSet`. Any guess is safe, and a good one saves most of the work. */
  readonly warmStart?: ArrayLike<number>;
  /** Called between iterations. It may throw to abandon the solve. */
  readonly interrupt?: () => void;
}

export interface QpSettings {
  /** A constraint holds if it is broken by less than this, relative to the size of its terms. */
  readonly feasibility: number;
  /** Rounding can make a degenerate vertex cycle. `feasibility` is then relaxed tenfold, so many times. */
  readonly relaxations: number;
  /** A constraint depends on the active ones if less than this fraction of it lies outside their span. */
  readonly dependence: number;
  /** A dependent constraint agrees with the active ones if their limits differ by less than this fraction. */
  readonly consistency: number;
  /** A Cholesky pivot below this fraction of its diagonal entry means that `H` is not definite. */
  readonly pivot: number;
  /** The limit on changes of the active set, per constraint. */
  readonly iterationsPerConstraint: number;
}

export const QP_SETTINGS: QpSettings = {
  feasibility: 1e-13,
  relaxations: 8,
  dependence: 1e-13,
  consistency: 1e-11,
  pivot: 1e-15,
  iterationsPerConstraint: 20,
};
