import type { Matrix } from '#linalg';
import type { QpSolution, QuadraticProgram } from '#solvers/qp';

/**
 * Minimise a smooth cost subject to `lower <= x <= upper` and `rowLower <= rows(x) <= rowUpper`.
 * It holds the results of the last evaluation in its own arrays.
 */
export interface NonlinearProgram {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** How many leading rows may give way when no step satisfies them all. The others must be consistent. */
  readonly softRows: number;
  /** Whether the rows are affine and `curvature` is the cost's exact and constant Hessian. */
  readonly isQuadratic: boolean;

  readonly cost: number;
  /** What changes of the cost are measured against: its size, kept above the rounding of its terms. */
  readonly costScale: number;
  readonly rows: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: Matrix;

  /** Sets `rows` and, if asked, `cost` and `costScale`. False if they do not exist at `x`. */
  evaluate(x: Float64Array, withCost: boolean): boolean;
  /** Sets `gradient` and `jacobian` at the point last evaluated. False if they do not exist there. */
  differentiate(): boolean;
  /** A semidefinite estimate of the Hessian at that point, valid until the next call. */
  curvature(): Matrix;
}

/** A program's curvature in a form that is cheaper than its matrix. It serves a program with bounds alone. */
export interface StructuredCurvature {
  /** Takes the curvature at the point last differentiated, and keeps it while other points are tried. */
  read(): void;
  /** Sets `out` to `H x`. */
  multiply(x: Float64Array, out: Float64Array): void;
  /** Prepares to solve with the variables that are not active. False if that part is not definite. */
  factor(activeSet: Int8Array): boolean;
  /** In place. The entries of active variables become zero. */
  solve(b: Float64Array): void;
}

/** `stalled` and `iteration-limit` leave the best point found, which the caller may still judge good enough. */
export type SqpStatus = 'solved' | 'infeasible' | 'not-finite' | 'stalled' | 'iteration-limit';

/** Multipliers, the active set and the conflict are as in a `QpSolution`. */
export interface SqpSolution extends Omit<QpSolution, 'status'> {
  status: SqpStatus;
}

export interface SqpOptions {
  readonly activeSet?: ArrayLike<number>;
  readonly interrupt?: () => void;
  /** The last step's length in the norm of the Hessian, over the square root of `costScale`. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Whether a quadratic program that is infeasible should still move to the point that violates least. */
  readonly soften?: boolean;
  /**
   * Solves each step's program in place of the QP solver, under further convex constraints of the caller's.
   * The first step is then taken whole, after which every point of a line search satisfies them.
   */
  readonly solveStep?: (program: QuadraticProgram, warmStart: Int8Array) => QpSolution;
}

export interface SqpSettings {
  /** The share of the predicted decrease that a step must achieve. */
  readonly sufficientDecrease: number;
  readonly shortestStep: number;
  /** The relative rounding level of the cost. A rise below it is no rise. */
  readonly noise: number;
  /** How many steps may promise less than `noise` before the search counts as stalled. */
  readonly noisySteps: number;
  /** After a step that promised more than this share of the cost, the program's curvature is read again. */
  readonly staleCurvature: number;
  /** The weight of a violated row, relative to what it would cost to satisfy it on its own. */
  readonly elasticWeight: number;
  /** The program is infeasible once `futileSteps` elastic steps have each left this share of the violation. */
  readonly futileShare: number;
  readonly futileSteps: number;
}

export const SQP_SETTINGS: SqpSettings = {
  sufficientDecrease: 1e-4,
  shortestStep: 1e-10,
  noise: 1e-13,
  noisySteps: 12,
  staleCurvature: 1e-4,
  elasticWeight: 1e6,
  futileShare: 0.99,
  futileSteps: 4,
};
