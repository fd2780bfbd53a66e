// Gradients near the iterate. At a kink no single one is small, but a mixture of them is. Where the line searches
// have not seen every side of a kink, more are taken along the direction that the mixture so far calls downhill
// (Burke, Lewis and Overton, "A robust gradient sampling algorithm for nonsmooth, nonconvex optimization", 2005).
import {
  BFGS_SETTINGS,
  type NearbyGradient,
  type Objective,
  type Region,
  type Sample,
} from './bfgs.types.js';
import { difference, inner, moveWithin } from './box.js';
import { restoreFeasibility } from './feasibility.js';
import { noiseLevel } from './line-search.js';
import { measureStationarity } from './stationarity.js';

/** How much a move to a nearby point may change the value. */
function reachOf(here: Sample): number {
  return Math.max(BFGS_SETTINGS.nearby * here.magnitude, 100 * noiseLevel(here));
}

/** The most that `step` changes the value by, under any of the gradients. */
function effectOf(step: Float64Array, gradients: readonly Float64Array[]): number {
  return step.reduce(
    (sum, entry, i) =>
      sum + Math.abs(entry) * Math.max(...gradients.map((gradient) => Math.abs(gradient[i]))),
    0,
  );
}

/** The latest of `others` that are near. */
export function keepNearby(here: Sample, others: readonly NearbyGradient[]): NearbyGradient[] {
  return others
    .filter(({ x, gradient }) => effectOf(difference(x, here.x), [gradient, here.gradient]) <= reachOf(here))
    .slice(-Math.min(2 * here.x.length + 10, 100))
    .map(({ x, gradient }) => ({ x, gradient }));
}

export interface Surroundings {
  readonly nearby: readonly NearbyGradient[];
  /** A short step that stays downhill on every side, if one was found. */
  readonly wayDown: Float64Array | null;
}

/** Adds gradients until their smallest mixture is within `target`, or points downhill at the new point too. */
export function surround<Detail>(
  objective: Objective<Detail>,
  region: Region,
  here: Sample<Detail>,
  known: readonly NearbyGradient[],
  target: number,
): Surroundings {
  const nearby = [...known];
  for (let taken = 0; taken < BFGS_SETTINGS.samplesAtKink; taken++) {
    const gradients = [here, ...nearby].map(({ gradient }) => gradient);
    const { residual, downhill } = measureStationarity(region, here.x, gradients);
    if (residual <= target) break;
    const length = reachOf(here) / (2 * effectOf(downhill, gradients));
    if (!Number.isFinite(length)) break;
    const { x, feasible } = restoreFeasibility(region, moveWithin(region, here.x, downhill, length));
    const sample = feasible ? objective(x, here) : null;
    if (!sample) break;
    const promised = Math.max(...gradients.map((gradient) => inner(gradient, downhill)));
    if (inner(sample.gradient, downhill) <= promised / 2) return { nearby, wayDown: difference(x, here.x) };
    nearby.push({ x, gradient: sample.gradient });
  }
  return { nearby, wayDown: null };
}
