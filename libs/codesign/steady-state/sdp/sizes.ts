// How large each variable of a half should come out. This is the diagonal scaling of states and inputs: it keeps
// the masks, and it follows any change of units, so a badly scaled plant solves like a well scaled one.
// The estimate is the base plant's LQR design, which costs less than one interior-point iteration.
import { at, balance, diagonalOf } from '#linalg';
import { solveLyapunov } from '#solvers/lyapunov';
import type { RiccatiOutcome } from '#solvers/riccati';

import type { HalfProblem, Plant } from '../half.types.js';

/** A state that matters less than this share of the most important one is scaled as if it mattered that much. */
const LEAST_IMPORTANCE = 1e-6;
/** A slow scalar plant has the least γ² = 4ΣP. With more states it is more. */
const GAMMA_PER_IMPORTANCE = 10;

export interface Sizes {
  /** Of the cost, and of every diagonal entry times its multiplier. */
  readonly objective: number;
  /** Of the diagonals of Y and Z. */
  readonly states: Float64Array;
  readonly inputs: Float64Array;
}

/** How much a state varies, and what a unit of its variance costs. Their product is its importance, in any units. */
interface State {
  readonly variance: number;
  readonly price: number;
}

function statesUnderLqr(plant: Plant, design: RiccatiOutcome): State[] {
  // Without that design, the figures of a single step are the best guess.
  const { P, Sigma } =
    design.status === 'solved'
      ? { P: design.P, Sigma: solveLyapunov(design.Ac, plant.W) ?? plant.W }
      : { P: plant.Q, Sigma: plant.W };
  return Array.from(diagonalOf(Sigma), (variance, i) => ({ variance, price: at(P, i, i) }));
}

/** Raises a state's importance to `least`. If neither figure says what its unit is, `unit` must. */
function withImportance({ variance, price }: State, least: number, unit: () => number): State {
  if (variance > 0 && price > 0) {
    const factor = Math.max(1, Math.sqrt(least / variance / price));
    if (factor < 1 / LEAST_IMPORTANCE) return { variance: factor * variance, price: factor * price };
  }
  if (price > 0) return { variance: least / price, price };
  const guess = variance > 0 ? variance : Math.sqrt(least) * unit() ** 2;
  return { variance: guess, price: least / guess };
}

export function expectedSizes({ plants: [plant], gammaSquared }: HalfProblem, lqr: RiccatiOutcome): Sizes {
  const figures = statesUnderLqr(plant, lqr);
  const importance = Math.max(0, ...figures.map(({ variance, price }) => variance * price)) || 1;
  // For H2, Y is a covariance with the multiplier P. For H-infinity it is like P⁻¹, with the multiplier PΣP.
  const states = Float64Array.from(figures, (figure, i) => {
    const { variance, price } = withImportance(
      figure,
      LEAST_IMPORTANCE * importance,
      () => balance(plant.A).scales[i],
    );
    return gammaSquared === null ? Math.sqrt((importance * variance) / price) : 1 / price;
  });
  const stepCost = gammaSquared === null ? importance : 1;
  const inputs = diagonalOf(plant.R).map((weight, j) => {
    const reciprocal = states.reduce(
      (sum, size, i) => sum + at(plant.B, i, j) ** 2 / size,
      weight / stepCost,
    );
    return reciprocal > 0 ? 1 / reciprocal : 1;
  });
  return { objective: importance * (gammaSquared === 'minimal' ? GAMMA_PER_IMPORTANCE : 1), states, inputs };
}
