/** Errors are those of `Residuals`: relative, and measured on the equilibrated program. */
export interface SdpSettings {
  /** The largest error of a `solved` program. */
  readonly tolerance: number;
  /** The largest error of an `almost-solved` one: the best point seen before rounding stopped the progress. */
  readonly reducedTolerance: number;
  /** An objective below this share of its expected size counts as that large, so that an optimum of 0 is reachable. */
  readonly negligibleObjective: number;
  /** A certificate is accepted once it rules out every point smaller than the reciprocal of this. */
  readonly certificateTolerance: number;
  /** The same, when no more progress can be made. */
  readonly reducedCertificateTolerance: number;
  /**
   * How far from the central path the last point may be, as ‖ZS/μ − I‖. At a distance δ the variables and duals
   * are wrong by about δ√μ, although the objective is right to μ.
   */
  readonly centrality: number;
  /**
   * Along the last predictor, an eigenvalue of the slack falls by a share λ near 1 or near 0 if its pair is strictly
   * complementary, and near ½ if not. This bounds the norm of all the λ(1 − λ), to which such a pair adds ¼.
   */
  readonly indecision: number;
  /** The iterations without progress that make a stall. */
  readonly patience: number;
  readonly maxIterations: number;
}

export const DEFAULT_SETTINGS: SdpSettings = {
  tolerance: 1e-8,
  reducedTolerance: 1e-4,
  negligibleObjective: 1e-6,
  certificateTolerance: 1e-8,
  reducedCertificateTolerance: 1e-5,
  centrality: 0.3,
  indecision: 0.15,
  patience: 8,
  maxIterations: 100,
};
