/** What holds where a document is silent. The resolved document spells each of these out. */
export const DEFAULTS = {
  search: { starts: 5, seed: 0, maxIterations: 200, tolerance: 1e-7, timeLimitSeconds: 3600 },
  validation: { trajectories: 100, steps: 30, seed: 0 },
  sensors: { price: 0, method: 'l1' },
  ekfMpc: { horizon: 12, linearization: 'trajectory', enforcePositiveCovariance: false },
} as const;
