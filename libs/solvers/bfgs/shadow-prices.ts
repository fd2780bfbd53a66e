// What loosening each constraint would save. Where the active rows and bounds are independent, that is the
// row's multiplier. Where they are not, as when a budget is spent exactly on parameters at their bounds, the
// multipliers fill a range, and loosening saves only the least of it (Gauvin, "Shadow prices in nonconvex
// mathematical programming", 1980). Loosening the row a little in the local model finds that end.
import { identity, matrix, multiplyTranspose, select, semidefiniteFactor } from '#linalg';

import { solveQp } from '../qp/index.js';
import { BFGS_SETTINGS, type Region } from './bfgs.types.js';
import { largest, scaledGradient, scaledJacobian, typicalSizes } from './box.js';
import { activeRows, stepRows } from './feasibility.js';

/** As a share of the variables' sizes. It is also the relative error of a price. */
const LOOSENING = 1e-8;
/** Each dependent row takes one quadratic program. Past this many multiplications, the multipliers stand. */
const MOST_WORK = 1e10;

/** Where a search ended. The multipliers balance the gradient there. */
interface Minimum {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  readonly multipliers: Float64Array;
}

/** One price for each group of rows, which are loosened together. */
export function shadowPrices(
  region: Region,
  { x, gradient, multipliers }: Minimum,
  groups: readonly (readonly number[])[],
): number[] {
  const n = x.length;
  const summed = groups.map((group) => group.reduce((sum, row) => sum + multipliers[row], 0));
  const linear = multipliers.some(Boolean) ? region.constraints.linearize(x) : null;
  if (!linear) return summed;
  const active = activeRows(region, x, linear).flatMap((holds, row) => (holds ? row : []));
  if (active.length * n * (n + active.length) ** 2 > MOST_WORK) return summed;

  const sizes = typicalSizes(region, x).map((size, i) => (size < Infinity ? size : Math.abs(x[i]) || 1));
  const reach = (gap: number, i: number): number =>
    Math.abs(gap) <= BFGS_SETTINGS.activity * sizes[i] ? 0 : Math.sign(gap) * Infinity;
  const [lower, upper] = [region.lower, region.upper].map((limits) =>
    limits.map((limit, i) => reach(limit - x[i], i)),
  );
  const isFree = (i: number): boolean => lower[i] < 0 && upper[i] > 0;
  const equality = active.map((row) => region.constraints.equality[row]);
  const jacobian = scaledJacobian(select(linear.jacobian, active, null), sizes);
  const rows = stepRows(equality, new Float64Array(active.length), jacobian);
  const amongFree = select(matrix(active.length, n, rows.A), null, [...x.keys()].filter(isFree));
  if (semidefiniteFactor(multiplyTranspose(amongFree, amongFree)).cols === active.length) return summed;

  // At a kink the balanced gradient is a mixture, which only the multipliers remember.
  const g = scaledGradient(gradient, sizes).map((entry, i) =>
    isFree(i) ? active.reduce((sum, row, k) => sum - multipliers[row] * jacobian.data[k * n + i], 0) : entry,
  );
  const size = largest(g) || 1;
  const program = { H: identity(n).data, g: g.map((entry) => entry / size), lower, upper };
  return groups.map((group, index) => {
    const own = active.flatMap((row, k) => (group.includes(row) ? k : []));
    if (own.length === 0) return 0;
    const slack = LOOSENING * Math.min(...own.map((k) => rows.divisors[k]));
    const loosen = (limits: Float64Array): Float64Array =>
      limits.map((limit, k) => limit + (own.includes(k) ? slack / rows.divisors[k] : 0));
    const solution = solveQp({
      ...program,
      rows: { A: rows.A, lower: loosen(rows.lower), upper: loosen(rows.upper) },
    });
    if (solution.status !== 'solved') return summed[index];
    return own.reduce((sum, k) => sum + (size * solution.multipliers[n + k]) / rows.divisors[k], 0);
  });
}
