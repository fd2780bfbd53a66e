// How far a point is from first-order optimality: the smallest mixture of nearby gradients, once the active
// bounds and constraints have absorbed what they can. With one gradient this is the projected gradient; with
// several it is the test for a kink in Lewis and Overton, Nonsmooth optimization via quasi-Newton methods.
import { fromFunction, identity } from '#linalg';

import { solveQp } from '../qp/index.js';
import type { Region } from './bfgs.types.js';
import { largest, scaledGradient, scaledJacobian, widths } from './box.js';
import { activeRows, stepRows } from './feasibility.js';

export interface Stationarity {
  /** The largest entry of what is left of the gradient, scaled by the box. */
  readonly residual: number;
  /** The direction of steepest descent that keeps to the region, in the caller's units and of no set length. */
  readonly downhill: Float64Array;
  /** One per constraint, for the Lagrangian `f + multipliers · c`. */
  readonly multipliers: Float64Array;
}

export function measureStationarity(
  region: Region,
  x: Float64Array,
  gradients: Float64Array[],
): Stationarity {
  const n = x.length;
  // An unbounded variable has no width to be scaled by.
  const width = widths(region).map((entry, i) => (Number.isFinite(entry) ? entry : Math.abs(x[i]) || 1));
  const scaled = gradients.map((gradient) => scaledGradient(gradient, width));
  const lower = x.map((entry, i) => (entry <= region.lower[i] ? 0 : -Infinity));
  const upper = x.map((entry, i) => (entry >= region.upper[i] ? 0 : Infinity));
  const { equality } = region.constraints;
  const projected = scaled[0].map((entry, i) => Math.min(Math.max(-entry, lower[i]), upper[i]));
  const unaided: Stationarity = {
    residual: largest(projected),
    downhill: projected.map((entry, i) => entry * width[i]),
    multipliers: new Float64Array(equality.length),
  };
  const size = Math.max(...scaled.map(largest));
  const linear = region.constraints.linearize(x);
  if (!linear || size === 0) return unaided;
  const active = activeRows(region, x, linear);
  if (gradients.length === 1 && !active.includes(true)) return unaided;

  // Minimise t + (|d|² + t²)/2 with g·d <= t for every gradient g, and d a feasible direction. Then -d is the
  // smallest mixture, times the sum of the gradients' multipliers.
  const rows = stepRows(equality, new Float64Array(equality.length), scaledJacobian(linear.jacobian, width));
  const count = gradients.length;
  const solution = solveQp({
    H: identity(n + 1).data,
    g: Float64Array.from([...x.map(() => 0), 1]),
    lower: Float64Array.from([...lower, -Infinity]),
    upper: Float64Array.from([...upper, Infinity]),
    rows: {
      A: fromFunction(count + equality.length, n + 1, (row, i) => {
        if (row < count) return i < n ? scaled[row][i] / size : -1;
        return i < n ? rows.A[(row - count) * n + i] : 0;
      }).data,
      lower: Float64Array.from([
        ...scaled.map(() => -Infinity),
        ...rows.lower.map((limit, row) => (active[row] ? limit : -Infinity)),
      ]),
      upper: Float64Array.from([...scaled.map(() => 0), ...active.map((holds) => (holds ? 0 : Infinity))]),
    },
  });
  if (solution.status !== 'solved') return unaided;
  const toUnits = size / (1 + solution.x[n]);
  return {
    residual: toUnits * largest(solution.x.subarray(0, n)),
    downhill: width.map((entry, i) => entry * solution.x[i]),
    multipliers: rows.divisors.map(
      (divisor, row) => (toUnits * solution.multipliers[n + 1 + count + row]) / divisor + 0,
    ),
  };
}
