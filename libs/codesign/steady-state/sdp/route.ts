import { largestResidual } from '#solvers/sdp';

import type { InnerFailure } from '../../inner/inner-problem.js';
import type { HalfProblem, HalfRequest, HalfSuccess, Route } from '../half.types.js';
import { auditHalf } from './audit.js';
import {
  balancedCoordinates,
  type Coordinates,
  inCoordinates,
  isInvariant,
  restoreDuals,
  restoreGain,
  restoreSensitivities,
  roundingError,
} from './coordinates.js';
import { expandOptimum, sensitivitiesOf } from './duals.js';
import { explainFailure, guessFailure } from './failure.js';
import { justAboveMinimum } from './h-infinity.js';
import { type Attempt, optimize } from './optimize.js';
import type { SdpHalfSolution } from './optimum.js';

/** A value less accurate than the first is sought again in other coordinates, and than the second is not reported. */
const ACCURACY = { wanted: 1e-7, least: 1e-4 };

interface Design {
  readonly posed: HalfProblem;
  readonly attempt: Attempt;
  readonly success: HalfSuccess<SdpHalfSolution> | null;
}

const errorOf = ({ success }: Design): number => success?.accuracy ?? Infinity;

function design(
  problem: HalfProblem,
  coordinates: Coordinates | null,
  { interrupt, warmStart }: HalfRequest<SdpHalfSolution>,
): Design {
  const posed = inCoordinates(problem, coordinates);
  const start = warmStart?.coordinates === coordinates ? warmStart : undefined;
  const attempt = optimize(posed, interrupt, start?.optimum);
  const { optimum, solution } = attempt;
  if (!optimum) return { posed, attempt, success: null };

  const { value } = optimum;
  const sensitivities = restoreSensitivities(sensitivitiesOf(optimum), coordinates);
  const rounding = coordinates ? roundingError(problem.plants, sensitivities) / Math.abs(value) : 0;
  const accuracy = Math.max(largestResidual(optimum.residuals), rounding);
  if (!(accuracy <= ACCURACY.least)) return { posed, attempt, success: null };

  const isMinimal = problem.gammaSquared === 'minimal';
  const relaxed = isMinimal
    ? optimize(justAboveMinimum(posed, optimum.attenuation!), interrupt, start?.relaxed).optimum
    : null;
  const K = restoreGain((relaxed ?? optimum).K, coordinates);
  const success: HalfSuccess<SdpHalfSolution> = {
    status: 'solved',
    value,
    sensitivities,
    gradientKind: solution.strictlyComplementary && !isMinimal ? 'exact' : 'subgradient',
    accuracy,
    solution: { value, K, coordinates, optimum, relaxed },
  };
  return { posed, attempt, success };
}

function solve(
  problem: HalfProblem,
  request: HalfRequest<SdpHalfSolution>,
): HalfSuccess<SdpHalfSolution> | InnerFailure {
  const { interrupt, explain, warmStart } = request;
  const [plant] = problem.plants;
  const inherited = warmStart?.coordinates;
  let best = design(
    problem,
    isInvariant(problem) && inherited?.T.rows === plant.A.rows ? inherited : null,
    request,
  );
  if (
    errorOf(best) > ACCURACY.wanted &&
    best.attempt.solution.status !== 'infeasible' &&
    isInvariant(problem)
  ) {
    const balanced = balancedCoordinates(plant, interrupt);
    const second = balanced && design(problem, balanced, request);
    if (second && errorOf(second) <= errorOf(best)) best = second;
  }
  const { posed, attempt, success } = best;
  if (success) return success;
  return {
    status: 'failed',
    ...(explain ? explainFailure(posed, attempt, interrupt) : guessFailure(posed, attempt)),
  };
}

export const sdpRoute: Route<SdpHalfSolution> = {
  solve,
  audit: auditHalf,
  expand: ({ optimum, coordinates }) => restoreDuals(expandOptimum(optimum), coordinates),
};
