// A weak Wolfe line search along a path that is cut off at the box and pulled back onto the constraints. It
// asks only that the slope has risen, so it steps across kinks (Lewis and Overton, 2013). A point without a
// value is a step too long. It gives up when all that is left to gain is below the objective's accuracy.
import { BFGS_SETTINGS, type Box, type Objective, type Region, type Sample } from './bfgs.types.js';
import { difference, inner, moveWithin, samePoint } from './box.js';
import { type Direction, lagrangianGradient } from './direction.js';
import { restoreFeasibility } from './feasibility.js';

export interface LineSearch<Detail> {
  /** Null if no step was good enough. */
  readonly accepted: Sample<Detail> | null;
  /** A point without a value, if one cut the step short while the objective was still falling steeply. */
  readonly obstacle: Float64Array | null;
  readonly samples: Sample<Detail>[];
}

/** One end of the bracket. Its value and slope are NaN where the objective has none. */
interface End {
  readonly length: number;
  readonly value: number;
  readonly slope: number;
}

/** The smallest change in the value that means anything. */
export function noiseLevel({ accuracy, magnitude }: Sample): number {
  return Math.max(accuracy, 4 * Number.EPSILON) * magnitude;
}

export function searchLine<Detail>(
  objective: Objective<Detail>,
  region: Region,
  limits: Box,
  from: Sample<Detail>,
  { step, multipliers }: Direction,
): LineSearch<Detail> {
  const startGradient = lagrangianGradient(region, from, multipliers);
  const startSlope = inner(from.gradient, step);
  const samples: Sample<Detail>[] = [];
  let accepted: Sample<Detail> | null = null;
  let obstacle: Float64Array | null = null;
  let short: End = { length: 0, value: from.value, slope: startSlope };
  let long: End | null = null;
  let length = 1;
  let bisectionsAtEdge = 0;

  for (let trial = 0; trial < BFGS_SETTINGS.trialsPerLineSearch; trial++) {
    const { x, feasible } = restoreFeasibility(
      { ...region, ...limits },
      moveWithin(limits, from.x, step, length),
    );
    if (samePoint(x, (accepted ?? from).x)) break;
    const sample = feasible ? objective(x, from) : null;
    if (!sample) {
      long = { length, value: NaN, slope: NaN };
      if (feasible) obstacle = x;
    } else {
      samples.push(sample);
      const chord = difference(x, from.x);
      const slopeBefore = inner(startGradient, chord);
      const slopeAfter = inner(lagrangianGradient(region, sample, multipliers), chord);
      const end = { length, value: sample.value, slope: inner(sample.gradient, chord) / length };
      if (descends(from, sample, slopeBefore, slopeAfter)) {
        // A step that ends on a bound has no slope left to flatten in that variable.
        const onward = difference(moveWithin(limits, x, chord), x);
        const flattened =
          slopeAfter >= BFGS_SETTINGS.flattening * slopeBefore || inner(sample.gradient, onward) >= 0;
        if (flattened) return { accepted: sample, obstacle: null, samples };
        accepted = sample;
        short = end;
      } else {
        long = end;
        obstacle = null;
      }
    }

    if (!long) {
      length *= 4;
      continue;
    }
    if (accepted && Number.isNaN(long.value) && ++bisectionsAtEdge > BFGS_SETTINGS.bisectionsAtEdge) break;
    const leftToGain = (long.length - short.length) * -startSlope;
    // Slopes still guide a first few trials after values have stopped doing so.
    if (leftToGain < noiseLevel(from) && trial >= 1) break;
    length = nextLength(short, long);
  }
  return { accepted, obstacle, samples };
}

/** Armijo's test, or close to a minimum its restatement in slopes (Hager and Zhang, 2005). */
function descends(from: Sample, to: Sample, slopeBefore: number, slopeAfter: number): boolean {
  const change = to.value - from.value;
  if (change < 0 && change <= BFGS_SETTINGS.sufficientDecrease * slopeBefore) return true;
  const allowance = BFGS_SETTINGS.roundingAllowance * from.magnitude;
  const lostInRounding = change <= allowance && -slopeBefore <= 10 * Math.max(allowance, noiseLevel(from));
  return lostInRounding && slopeBefore < 0 && slopeAfter <= -BFGS_SETTINGS.flattening * slopeBefore;
}

/** The minimum of the cubic through both ends, kept away from them. */
function nextLength(short: End, long: End): number {
  const span = long.length - short.length;
  if (Number.isNaN(long.value)) return short.length + span * (short.length === 0 ? 0.25 : 0.5);
  const bend = short.slope + long.slope - (3 * (long.value - short.value)) / span;
  const root = Math.sqrt(bend * bend - short.slope * long.slope);
  const share = 1 - (long.slope + root - bend) / (long.slope - short.slope + 2 * root);
  return short.length + span * (Number.isFinite(share) ? Math.min(Math.max(share, 0.1), 0.7) : 0.5);
}
