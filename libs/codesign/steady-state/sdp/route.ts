import { largestResidual } from '#solvers/sdp';

import type { HalfProblem, Route } from '../half.types.js';
import { auditHalf } from './audit.js';
import { expandOptimum, sensitivitiesOf } from './duals.js';
import { explainFailure, guessFailure } from './failure.js';
import { justAboveMinimum } from './formulation.js';
import { optimize } from './optimize.js';
import type { SdpHalfSolution } from './optimum.js';

export const sdpRoute: Route<SdpHalfSolution> = {
  solve(problem: HalfProblem, { interrupt, explain, warmStart }) {
    const attempt = optimize(problem, interrupt, warmStart?.optimum);
    const { optimum, solution } = attempt;
    if (!optimum) {
      return {
        status: 'failed',
        ...(explain ? explainFailure(problem, attempt, interrupt) : guessFailure(problem, attempt)),
      };
    }
    const isMinimal = problem.gammaSquared === 'minimal';
    const relaxed = isMinimal
      ? optimize(justAboveMinimum(problem, optimum), interrupt, warmStart?.relaxed).optimum
      : null;
    return {
      status: 'solved',
      value: optimum.value,
      sensitivities: sensitivitiesOf(optimum),
      gradientKind: solution.strictlyComplementary && !isMinimal ? 'exact' : 'subgradient',
      accuracy: largestResidual(optimum.residuals),
      solution: { value: optimum.value, K: (relaxed ?? optimum).K, optimum, relaxed },
    };
  },
  audit: auditHalf,
  expand: ({ optimum }) => expandOptimum(optimum),
};
