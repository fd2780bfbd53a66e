import { semidefiniteFactor } from '#linalg';
import { smallestGammaSquared } from '#solvers/riccati';

import type { InnerFailure, Interrupt } from '../inner/inner-problem.js';
import type { HalfProblem } from './half.types.js';
import { riccatiFailure } from './riccati/route.js';
import { routes } from './routes.js';

/** The least feasible γ² under the half's masks and vertices: by bisection where there are none, else by SDP. */
export function findSmallestGamma(
  problem: HalfProblem,
  interrupt: Interrupt,
): { status: 'solved'; value: number } | InnerFailure {
  const [plant, ...vertices] = problem.plants;
  if (vertices.length > 0 || problem.certificateMask || problem.gainMask) {
    return routes.sdp.solve(
      { ...problem, gammaSquared: 'minimal', gainPenalty: null },
      { interrupt, explain: true },
    );
  }
  const smallest = smallestGammaSquared({ ...plant, E: semidefiniteFactor(plant.W) }, { interrupt });
  return smallest.status === 'failed' ? riccatiFailure(problem.side, smallest) : smallest;
}
