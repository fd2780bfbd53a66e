import type { Residuals } from './plan.types.js';

export interface EkfMpcSettings {
  /** The relative length of the step at which a plan counts as solved. It bounds the gradient's error. */
  readonly planTolerance: number;
  /** The same for a plan whose steps come from the SDP solver. */
  readonly sdpPlanTolerance: number;
  /** The same in a simulation, where noise dwarfs a smaller error. */
  readonly simulationTolerance: number;
  /** A search that has not ended after so many iterations starts again from where it is, with new feedback. */
  readonly rounds: readonly number[];
  /** The most iterations at one step of a simulation. The next step goes on from there. */
  readonly simulationIterations: number;
  /** The largest optimality residual of a plan that is reported as solved, or that passes an audit. */
  readonly residual: number;
  /**
   * The same where the best plan may lie on a kink, so that no gradient is small. The cost is off by about the square
   * of the first plus the last.
   */
  readonly residualsAtKink: Residuals;
  /** There, a round of the search that gains less than this share of the cost is the last. */
  readonly gainAtKink: number;
  /** How closely an audit must reproduce stored means, costates, costs and sensitivities. */
  readonly agreement: number;
  /** A constraint that no input can move holds if it is broken by less than this share of its terms. */
  readonly rounding: number;
  /** A mode that grows by more than this over the horizon makes the plan use stabilising feedback. */
  readonly unstableGrowth: number;
  /** The same along a nonlinear plan whose search is slow without feedback. */
  readonly troublingGrowth: number;
  /** The growth over the horizon, beyond the true plant's, at which a discretisation warns, and fails. */
  readonly spuriousGrowth: { readonly warning: number; readonly failure: number };
  /** A planned covariance is indefinite if, scaled by its largest variances, an eigenvalue is below minus this. */
  readonly indefiniteness: number;
}

export const SETTINGS: EkfMpcSettings = {
  planTolerance: 1e-8,
  sdpPlanTolerance: 1e-7,
  simulationTolerance: 1e-3,
  rounds: [30, 30, 30, 30, 60, 60, 120, 240],
  simulationIterations: 40,
  residual: 2e-6,
  residualsAtKink: { stationarity: 1e-2, feasibility: 2e-6, complementarity: 1e-4 },
  gainAtKink: 1e-12,
  agreement: 1e-7,
  rounding: 1e-8,
  unstableGrowth: 1e3,
  troublingGrowth: 10,
  spuriousGrowth: { warning: 2, failure: 1e3 },
  indefiniteness: 1e-7,
};
