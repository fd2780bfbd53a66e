import type { Matrix } from '#linalg';

/** The multipliers of a plan's inequalities. Row `k` belongs to input `k` and to the state that it leads to. */
export interface PlanMultipliers {
  /** N × m: positive at an upper bound, negative at a lower one. */
  readonly bounds: Matrix;
  /** N × rows: the fall in cost per unit of loosening, or for `==` per unit added to the right side. */
  readonly constraints: Matrix;
  /** One for each covariance after the first, where `enforcePositiveCovariance` binds. Otherwise none. */
  readonly positivity: readonly Matrix[];
}

export type Residuals = Readonly<Record<'stationarity' | 'feasibility' | 'complementarity', number>>;

/** One scenario's stored solution. The planned covariances follow from the inputs and the means. */
export interface Plan {
  readonly name: string;
  readonly control: number;
  readonly estimation: number;
  /** One row for each step. */
  readonly inputs: Matrix;
  readonly means: Matrix;
  /** The derivatives of the optimal cost from each step on, by the mean and the covariance at that step. */
  readonly meanCostates: Matrix;
  readonly covarianceCostates: readonly Matrix[];
  readonly multipliers: PlanMultipliers;
  /** Whether the plan is so unstable that its costates and residuals are taken under the regulator's feedback. */
  readonly hasFeedback: boolean;
  /** For each constraint row: 0 if it binds inputs alone, at steps 0 to N − 1, else 1. */
  readonly firstSteps: Int8Array;
  /** For each constraint row, the written one that it is a piece of. Absent means itself. */
  readonly writtenRows?: readonly number[];
  readonly sensitivities: Readonly<Record<string, Matrix>>;
  readonly residuals: Residuals;
}

export interface EkfMpcSolution {
  readonly plans: readonly Plan[];
}

/** Where a search for a plan starts. */
export interface Guess {
  readonly inputs: Matrix;
  /** The states at which those inputs are meant. Feedback, where it is used, corrects for the difference. */
  readonly means: Matrix;
  /** Present if the guess is itself a plan, whose means follow from its inputs. */
  readonly multipliers?: PlanMultipliers;
}

export interface PlanGradient {
  readonly design: Float64Array;
  readonly gains: Float64Array;
}
