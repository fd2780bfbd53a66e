// Moves a point onto smooth constraints by Newton steps of least length, with damped least squares where
// their linearisation has no solution in the box. It stops when every row holds to rounding, or when the
// violation no longer falls. Nocedal and Wright, Numerical Optimization, chapters 10 and 18.
import { type Matrix, fromFunction, identity } from '#linalg';

import { solveQp } from '../qp/index.js';
import { BFGS_SETTINGS, type Linearization, type Region } from './bfgs.types.js';
import { inner, largest, moveWithin, scaledJacobian, scaledStep, typicalSizes } from './box.js';

export interface Restoration {
  readonly feasible: boolean;
  /** Feasible, or else the point of least violation that was found. */
  readonly x: Float64Array;
}

/** The size of each row's terms: its value carries rounding in proportion. */
function rowSizes(region: Region, x: Float64Array, { values, jacobian }: Linearization): Float64Array {
  const typical = typicalSizes(region, x);
  const reach = x.map((entry, i) => Math.abs(entry) + (Number.isFinite(typical[i]) ? 1e-3 * typical[i] : 0));
  return values.map((_, row) =>
    reach.reduce((sum, entry, i) => sum + entry * Math.abs(jacobian.data[row * x.length + i]), 0),
  );
}

function violations(region: Region, { values }: Linearization): Float64Array {
  return values.map((value, row) =>
    region.constraints.equality[row] ? Math.abs(value) : Math.max(value, 0),
  );
}

/** The rows that `x` breaks by more than `tolerance`; all of them where one is not finite. */
export function brokenRows(
  region: Region,
  x: Float64Array,
  tolerance: number = BFGS_SETTINGS.activity,
): number[] {
  const rows = region.constraints.equality.map((_, row) => row);
  const linear = region.constraints.linearize(x);
  if (!linear) return rows;
  const sizes = rowSizes(region, x, linear);
  const broken = violations(region, linear);
  return rows.filter((row) => broken[row] > tolerance * sizes[row]);
}

export function activeRows(region: Region, x: Float64Array, linear: Linearization): boolean[] {
  const sizes = rowSizes(region, x, linear);
  return Array.from(linear.values, (value, row) => Math.abs(value) <= BFGS_SETTINGS.activity * sizes[row]);
}

/** The rows `c + Jd <= 0` of a step, each divided by its largest coefficient. */
export interface StepRows {
  readonly A: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly divisors: Float64Array;
}

export function stepRows(
  equality: readonly boolean[],
  values: Float64Array,
  { cols, data }: Matrix,
): StepRows {
  const divisors = values.map((_, row) => largest(data.subarray(row * cols, (row + 1) * cols)) || 1);
  const upper = values.map((value, row) => -value / divisors[row]);
  return {
    A: data.map((entry, index) => entry / divisors[Math.floor(index / cols)]),
    lower: upper.map((limit, row) => (equality[row] ? limit : -Infinity)),
    upper,
    divisors,
  };
}

/** Minimises `damping * |d|² + |slack|²`, where each row may give way by its slack. */
function leastSquaresStep(rows: StepRows, lower: Float64Array, upper: Float64Array): Float64Array | null {
  const damping = 1e-6;
  const n = lower.length;
  const count = rows.upper.length;
  const free = new Array<number>(count).fill(Infinity);
  const solution = solveQp({
    H: fromFunction(n + count, n + count, (i, j) => (i !== j ? 0 : i < n ? damping : 1)).data,
    g: new Float64Array(n + count),
    lower: Float64Array.from([...lower, ...free.map((limit) => -limit)]),
    upper: Float64Array.from([...upper, ...free]),
    rows: {
      ...rows,
      A: fromFunction(count, n + count, (row, i) => (i < n ? rows.A[row * n + i] : Number(i - n === row)))
        .data,
    },
  });
  return solution.status === 'solved' ? solution.x.slice(0, n) : null;
}

function restoringStep(
  region: Region,
  x: Float64Array,
  rows: StepRows,
  unit: Float64Array,
): Float64Array | null {
  const lower = scaledStep(x, region.lower, unit);
  const upper = scaledStep(x, region.upper, unit);
  const exact = solveQp({ H: identity(x.length).data, g: new Float64Array(x.length), lower, upper, rows });
  const step = exact.status === 'solved' ? exact.x : leastSquaresStep(rows, lower, upper);
  return step && step.map((entry, i) => entry * unit[i]);
}

/** A feasible point near `start`, which must be in the box. No row is evaluated outside the box. */
export function restoreFeasibility(region: Region, start: Float64Array): Restoration {
  let x = start;
  for (let step = 0; step < BFGS_SETTINGS.restorationSteps; step++) {
    if (brokenRows(region, x, BFGS_SETTINGS.feasibility).length === 0) return { feasible: true, x };
    const closer = approach(region, x);
    if (!closer) break;
    x = closer;
  }
  // Rounding in a row's own terms can stop Newton's method a little short.
  return { feasible: brokenRows(region, x, 100 * BFGS_SETTINGS.feasibility).length === 0, x };
}

/** One step with backtracking, or null if none lessens the violation. */
function approach(region: Region, x: Float64Array): Float64Array | null {
  const linear = region.constraints.linearize(x);
  if (!linear) return null;
  const unit = typicalSizes(region, x);
  const rows = stepRows(region.constraints.equality, linear.values, scaledJacobian(linear.jacobian, unit));
  const step = restoringStep(region, x, rows, unit);
  if (!step) return null;

  const merit = (at: Linearization): number => {
    const scaled = violations(region, at).map((violation, row) => violation / rows.divisors[row]);
    return inner(scaled, scaled);
  };
  const before = merit(linear);
  for (let length = 1; length > 1e-6; length /= 2) {
    const trial = moveWithin(region, x, step, length);
    const there = region.constraints.linearize(trial);
    if (there && merit(there) < (1 - 1e-6 * length) * before) return trial;
  }
  return null;
}
