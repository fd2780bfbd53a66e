// The objective on the edge of its domain, as a function of all variables but one. That one is placed on the
// edge by bisection, and the edge's slopes come from placing it again at nearby points, since nothing but
// "has a value" or "has none" is known about the edge.
import { BFGS_SETTINGS, type Objective, type Region, type Sample } from './bfgs.types.js';
import { difference, inner, moveWithin, typicalSizes } from './box.js';
import type { Crossing } from './crossing.js';
import { brokenRows, restoreFeasibility } from './feasibility.js';

export interface OnEdge<Detail> {
  readonly sample: Sample<Detail>;
  /** The sample's point, less what the crossing has carried. */
  readonly place: Float64Array;
  /** How far the edge moves along its axis for a unit of each other variable. */
  readonly slopes: Float64Array;
}

/** The outermost point with a value on the line through `guess`, or null if none is found. */
function findEdge<Detail>(
  valueAt: (x: Float64Array) => Sample<Detail> | null,
  { lower, upper }: Region,
  { axis, outward }: Crossing,
  guess: Float64Array,
  firstStride: number,
  precision: number,
): Sample<Detail> | null {
  const clamp = (place: number): number => Math.min(Math.max(place, lower[axis]), upper[axis]);
  let inside = null as Sample<Detail> | null;
  let outside = NaN;
  const visit = (place: number): void => {
    const sample = valueAt(guess.with(axis, place));
    if (sample) inside = sample;
    else outside = place;
  };

  let place = clamp(guess[axis]);
  visit(place);
  for (let stride = firstStride; !inside || Number.isNaN(outside); stride *= 4) {
    const next = clamp(place + (inside ? outward : -outward) * stride);
    if (next === place) return inside;
    visit((place = next));
  }
  while (Math.abs(outside - inside.x[axis]) > precision) visit((outside + inside.x[axis]) / 2);
  return inside;
}

export function edgeObjective<Detail>(
  objective: Objective<Detail>,
  region: Region,
  crossing: Crossing,
): (x: Float64Array, near: OnEdge<Detail>) => Sample<OnEdge<Detail>> | null {
  const { axis, carried } = crossing;
  const isTied = carried.some(Boolean);
  return (x, near) => {
    /** The objective where the axis has carried the other variables along, as a function of `place`. */
    const valueAt = (place: Float64Array, mustHold = true): Sample<Sample<Detail>> | null => {
      const moved = moveWithin(region, place, carried, place[axis] - x[axis]);
      const { x: point, feasible } =
        isTied && mustHold
          ? restoreFeasibility(region, moved)
          : {
              x: moved,
              feasible: isTied || brokenRows(region, moved, BFGS_SETTINGS.feasibility).length === 0,
            };
      const sample = feasible ? objective(point, near.sample) : null;
      if (!sample) return null;
      const gradient = sample.gradient.with(axis, sample.gradient[axis] + inner(sample.gradient, carried));
      return { ...sample, x: place, gradient, detail: sample };
    };
    const predict = (point: Float64Array, from: Float64Array): Float64Array =>
      point.with(axis, from[axis] + inner(near.slopes, difference(point, from)));
    const sizes = typicalSizes(region, x);
    const blur = Math.max(BFGS_SETTINGS.edgePrecision, near.sample.accuracy);
    const precision = Math.max(blur * sizes[axis], 4 * Number.EPSILON * Math.abs(x[axis]));
    const spacing = Math.sqrt(blur);
    const firstStride = Math.max(0.01 * spacing * sizes[axis], precision);

    const sample = findEdge(valueAt, region, crossing, predict(x, near.place), firstStride, precision);
    if (!sample) return null;
    const slopes = sizes.map((size, i) => {
      if (i === axis || size === 0) return 0;
      for (const entry of [x[i] + spacing * size, x[i] - spacing * size]) {
        if (entry < region.lower[i] || entry > region.upper[i] || entry === x[i]) continue;
        // A step in one variable leaves the constraints that tie the axis, and the edge's slope needs that step.
        const beside = findEdge(
          (place) => valueAt(place, false),
          region,
          crossing,
          predict(sample.x.with(i, entry), sample.x),
          firstStride,
          precision,
        );
        if (!beside) continue;
        const shift = beside.x[axis] - sample.x[axis];
        return Math.abs(shift) <= precision ? 0 : shift / (entry - x[i]);
      }
      return 0;
    });
    const pull = sample.gradient[axis];
    return {
      x,
      value: sample.value,
      gradient: sample.gradient.map((entry, i) => (i === axis ? 0 : entry + pull * slopes[i])),
      magnitude: sample.magnitude,
      accuracy: sample.accuracy + (Math.abs(pull) * precision) / (sample.magnitude || 1),
      detail: { sample: sample.detail, place: sample.x, slopes },
    };
  };
}
