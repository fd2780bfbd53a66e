// How large each variable of a half should come out. This is the diagonal scaling of states and inputs: it keeps
// the masks, and it follows any change of units, so a badly scaled plant solves like a well scaled one.
// The estimate is the base plant's LQR design, which costs less than one interior-point iteration.
import { at, balance, diagonalOf, type Matrix } from '#linalg';
import { solveLyapunov } from '#solvers/lyapunov';
import { solveRiccati } from '#solvers/riccati';

import type { Interrupt } from '../../inner/inner-problem.js';
import type { HalfProblem, Plant } from '../half.types.js';

/** A state that matters less than this share of the most important one is scaled as if it mattered that much. */
const LEAST_IMPORTANCE = 1e-6;

export interface Sizes {
  /** Of the cost, and of every diagonal entry times its multiplier. */
  readonly objective: number;
  /** Of the diagonals of Y and Z. */
  readonly states: Float64Array;
  readonly inputs: Float64Array;
}

/** For each state, how much it varies and what a unit of its variance costs. */
export interface StateFigures {
  readonly variances: Float64Array;
  readonly prices: Float64Array;
}

export function lqrFigures(plant: Plant, interrupt: Interrupt): StateFigures {
  const design = solveRiccati(plant, { interrupt });
  const Sigma = design.status === 'solved' ? solveLyapunov(design.Ac, plant.W) : null;
  if (design.status === 'solved' && Sigma)
    return { variances: diagonalOf(Sigma), prices: diagonalOf(design.P) };
  return { variances: diagonalOf(plant.W), prices: diagonalOf(plant.Q) };
}

/** Makes every figure positive, and returns the largest product of a variance and its price. */
function complete({ variances, prices }: StateFigures, A: Matrix): StateFigures & { importance: number } {
  const importance =
    variances.reduce((largest, variance, i) => Math.max(largest, variance * prices[i]), 0) || 1;
  const least = LEAST_IMPORTANCE * importance;
  const filled = { variances: variances.slice(), prices: prices.slice(), importance };
  variances.forEach((variance, i) => {
    if (variance * prices[i] >= least && variance > 0) return;
    const guess = Math.sqrt(least) * (prices[i] > 0 || variance > 0 ? 1 : balance(A).scales[i] ** 2);
    if (prices[i] > 0 && variance > 0) {
      const lift = Math.sqrt(least / (variance * prices[i]));
      filled.variances[i] *= lift;
    } else filled.variances[i] = variance > 0 ? variance : prices[i] > 0 ? least / prices[i] : guess;
    filled.prices[i] = least / filled.variances[i];
  });
  return filled;
}

export function expectedSizes({ plants, gammaSquared }: HalfProblem, figures: StateFigures): Sizes {
  const [{ A, B, R }] = plants;
  const { variances, prices, importance } = complete(figures, A);
  // For H2, Y is a covariance with the multiplier P. For H-infinity it is like P⁻¹, with the multiplier PΣP.
  const unit = gammaSquared === null ? importance : 1;
  const states = prices.map((price, i) =>
    gammaSquared === null ? Math.sqrt((importance * variances[i]) / price) : 1 / price,
  );
  const inputs = diagonalOf(R).map((weight, j) => {
    const reciprocal = states.reduce((sum, size, i) => sum + at(B, i, j) ** 2 / size, weight / unit);
    return reciprocal > 0 ? 1 / reciprocal : 1;
  });
  return { objective: importance, states, inputs };
}
