// Designs to try when the first has no value.
import type { CompiledProblem } from '#problem';

import { randomStream } from '../random.js';
import { designRegion } from './design-terms.js';
import { hasFreedom, randomPoint } from './search-space.js';

/** `at`, the nominal design, the centre and the two extreme corners. */
const FIXED_PROBES = 5;
const CORNER_PROBES = 12;
const LEAST_RANDOM_PROBES = 24;

/** The probes that come before the random points of the starts. */
export function earlyProbeCount(problem: CompiledProblem): number {
  return hasFreedom(designRegion(problem)) ? FIXED_PROBES + CORNER_PROBES : 1;
}

export function probeCount(problem: CompiledProblem): number {
  if (!hasFreedom(designRegion(problem))) return 1;
  return earlyProbeCount(problem) + Math.max(problem.search.starts, LEAST_RANDOM_PROBES);
}

/** Corners come early, because a cap or γ that is hard to meet is usually met with the most of everything. */
export function probePoint(problem: CompiledProblem, index: number): Float64Array {
  const { at, nominal } = problem.parameters;
  const region = designRegion(problem);
  const { lower, upper } = region;
  const fixed = [
    at,
    nominal.map((entry, i) => Math.min(Math.max(entry, lower[i]), upper[i])),
    lower.map((low, i) => low + (upper[i] - low) / 2),
    upper,
    lower,
  ];
  if (index < FIXED_PROBES) return fixed[index];
  const beyondCorners = index - FIXED_PROBES - CORNER_PROBES;
  if (beyondCorners >= 0) return randomPoint(region, problem.search.seed, beyondCorners + 1);
  const random = randomStream('corner', problem.search.seed, index);
  return lower.map((low, i) => (random() < 0.5 ? low : upper[i]));
}
