// The step that minimises the quadratic model over the box and the linearised constraints.
import { type Matrix, diagonalOf, fromFunction } from '#linalg';

import { solveQp } from '../qp/index.js';
import type { Box, Linearization, Region, Sample } from './bfgs.types.js';
import { inner, largest, scaledGradient, scaledJacobian, scaledStep, widths } from './box.js';
import { stepRows } from './feasibility.js';

export interface Direction {
  /** In the caller's units. */
  readonly step: Float64Array;
  readonly multipliers: Float64Array;
}

/** Null if the model has lost definiteness or offers no descent. `limits` lies within the region's box. */
export function findDirection(region: Region, limits: Box, from: Sample, B: Matrix): Direction | null {
  const linear = region.constraints.linearize(from.x);
  if (!linear) return null;
  const width = widths(region);
  const n = width.length;

  // The program's variables are scaled to a unit diagonal and a unit gradient, so its tolerances are relative.
  const root = diagonalOf(B).map(Math.sqrt);
  const perRoot = width.map((entry, i) => entry / root[i]);
  const size = largest(scaledGradient(from.gradient, perRoot));
  if (!(size > 0 && size < Infinity)) return null;
  const unit = perRoot.map((entry) => entry * size);

  const { equality } = region.constraints;
  const rows = stepRows(equality, slack(equality, linear), scaledJacobian(linear.jacobian, unit));
  const solution = solveQp({
    H: fromFunction(n, n, (i, j) => B.data[i * n + j] / (root[i] * root[j])).data,
    g: from.gradient.map((entry, i) => (entry * perRoot[i]) / size),
    lower: scaledStep(from.x, limits.lower, unit),
    upper: scaledStep(from.x, limits.upper, unit),
    rows,
  });
  if (solution.status !== 'solved') return null;
  const step = solution.x.map((entry, i) => entry * unit[i]);
  if (!(inner(from.gradient, step) < 0)) return null;
  const multipliers = rows.divisors.map(
    (divisor, row) => (size * size * solution.multipliers[n + row]) / divisor,
  );
  return { step, multipliers };
}

/** The iterate is feasible to rounding. Treating it as exactly so keeps the zero step in the program. */
function slack(equality: readonly boolean[], { values }: Linearization): Float64Array {
  return values.map((value, row) => (equality[row] ? 0 : Math.min(value, 0)));
}

/** The gradient of `f + multipliers · c`, whose change along a step includes the constraints' curvature. */
export function lagrangianGradient(region: Region, at: Sample, multipliers: Float64Array): Float64Array {
  const jacobian = multipliers.some(Boolean) && region.constraints.linearize(at.x)?.jacobian;
  if (!jacobian) return at.gradient;
  return at.gradient.map((entry, i) =>
    multipliers.reduce(
      (sum, multiplier, row) => sum + multiplier * jacobian.data[row * jacobian.cols + i],
      entry,
    ),
  );
}
