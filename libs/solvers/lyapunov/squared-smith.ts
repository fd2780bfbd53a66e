// Discrete Lyapunov equations by repeated squaring: R. A. Smith, "Matrix Equation XA + BX = C" (1968).
//
// Requires a stable A, which the squaring itself proves. Step k doubles the terms in the sum of Aʲ W Aʲᵀ.
// It stops when the next step could not change any diagonal entry, and then corrects by the residual.
// Products round alike in any units, so nothing needs balancing. They do lose digits where the powers of A grow
// before they decay, and then the work is done in coordinates in which A is a contraction.
import {
  add,
  boundProduct,
  boundTransposeProduct,
  copy,
  diagonalRoots,
  infinityNorm,
  type Matrix,
  multiply,
  multiplyInto,
  relativeSize,
  subtract,
  sumBounds,
  symmetricProductInto,
  trace,
  zeros,
} from '#linalg';

import { contractingCoordinates, type Coordinates, type Direction } from './coordinates.js';

interface LyapunovSettings {
  /** A loop must settle within 2^maxSquarings steps, so its poles lie about 1e-12 or more inside the circle. */
  readonly maxSquarings: number;
  /** The sum ends when the rest is below this share of every diagonal entry. */
  readonly truncation: number;
  /** A relative residual above this is corrected. */
  readonly refineAbove: number;
  /** The same for a transient loop, where a smaller residual is mostly its own rounding. */
  readonly refineTransientAbove: number;
  readonly maxRefinements: number;
  /** Powers that grow by more than this call for other coordinates. */
  readonly maxGrowth: number;
}

const settings: LyapunovSettings = {
  maxSquarings: 42,
  truncation: 1e-15,
  refineAbove: 1e-13,
  refineTransientAbove: 1e-10,
  maxRefinements: 3,
  maxGrowth: 1e3,
};

/** After this many squarings, a matrix of norm 1/2 has underflowed to zero. */
const SQUARINGS_TO_UNDERFLOW = 11;

/** A, A², A⁴, … down to a norm of 1/2; null if they never get there. With `sizes`, it gives up on growth. */
function squareUntilSmall(
  A: Matrix,
  interrupt: () => void,
  sizes?: Float64Array,
): Matrix[] | 'growing' | null {
  const powers = [A];
  for (let power = A; !(infinityNorm(power) <= 0.5); powers.push(power)) {
    // The trace is the sum of the eigenvalues, so it shows instability long before an overflow does.
    if (powers.length > settings.maxSquarings || !(Math.abs(trace(power)) <= 2 * A.rows)) return null;
    if (sizes && boundTransposeProduct(power, sizes).some((size, i) => size > settings.maxGrowth * sizes[i]))
      return 'growing';
    interrupt();
    power = multiply(power, power);
  }
  return powers;
}

/** A matrix that is known to be stable. It keeps its powers, which every equation in it shares. */
export class StableLoop {
  /** The loop forgets its state within about 2^squarings steps. */
  readonly squarings: number;

  private constructor(
    private readonly A: Matrix,
    /** Of A itself, or of A in `coordinates`. */
    private readonly powers: Matrix[],
    private readonly coordinates: Coordinates | null,
    private readonly interrupt: () => void,
  ) {
    this.squarings = powers.length - 1;
  }

  /**
   * Null unless every eigenvalue of A lies inside the unit circle. `cost` is a semidefinite matrix for which
   * xᵀ cost x nearly never rises along the loop, if the caller has one.
   */
  static of(A: Matrix, interrupt: () => void = () => {}, cost?: Matrix): StableLoop | null {
    const sizes = cost && sumBounds(diagonalRoots(cost));
    const powers = squareUntilSmall(A, interrupt, sizes);
    if (powers !== 'growing') return powers && new StableLoop(A, powers, null, interrupt);
    const coordinates = contractingCoordinates(cost!);
    const tamed = squareUntilSmall(coordinates ? coordinates.dynamics(A) : A, interrupt);
    return Array.isArray(tamed) ? new StableLoop(A, tamed, coordinates, interrupt) : null;
  }

  /** Whether the powers grow far before they decay. Such a loop magnifies the rounding in a residual. */
  get isTransient(): boolean {
    return this.coordinates !== null;
  }

  /** Σ = A Σ Aᵀ + W for a semidefinite W, with the relative residual that is left. */
  covariance(W: Matrix): { value: Matrix; residual: number } {
    const { A } = this;
    const measure = (value: Matrix): { value: Matrix; defect: Matrix; residual: number } => {
      const defect = symmetricProductInto(subtract(W, value), 'ABᵀ', multiply(A, value), A, 1, 1);
      const sizes = diagonalRoots(value);
      return { value, defect, residual: relativeSize(defect, sumBounds(sizes, boundProduct(A, sizes))) };
    };
    let best = measure(this.sum('forward', W));
    const enough = this.isTransient ? settings.refineTransientAbove : settings.refineAbove;
    for (let k = 0; k < settings.maxRefinements && best.residual > enough; k++) {
      const next = measure(add(best.value, this.sum('forward', best.defect)));
      if (!(next.residual < best.residual)) break;
      best = next;
    }
    return { value: best.value, residual: best.residual };
  }

  /** P = Aᵀ P A + Q for a symmetric Q. It is not corrected, as it serves steps that are corrected anyway. */
  costToGo(Q: Matrix): Matrix {
    return this.sum('backward', Q);
  }

  private sum(direction: Direction, first: Matrix): Matrix {
    const total = this.coordinates?.enter(direction, first) ?? copy(first);
    const half = zeros(first.rows);
    for (let k = 0; k < this.squarings + SQUARINGS_TO_UNDERFLOW; k++) {
      this.interrupt();
      const power = (this.powers[k] ??= multiply(this.powers[k - 1], this.powers[k - 1]));
      if (k >= this.squarings && isNegligible(direction, power, total)) break;
      if (direction === 'forward')
        symmetricProductInto(total, 'ABᵀ', multiplyInto(half, power, total), power, 1, 1);
      else symmetricProductInto(total, 'AᵀB', power, multiplyInto(half, total, power), 1, 1);
    }
    return this.coordinates?.leave(direction, total) ?? total;
  }
}

function isNegligible(direction: Direction, power: Matrix, total: Matrix): boolean {
  const sizes = diagonalRoots(total);
  const next = (direction === 'forward' ? boundProduct : boundTransposeProduct)(power, sizes);
  return next.every((size, i) => size * size <= settings.truncation * sizes[i] * sizes[i]);
}

/** Σ = A Σ Aᵀ + W for a semidefinite W, or null if A is not stable. */
export function solveLyapunov(A: Matrix, W: Matrix, interrupt?: () => void): Matrix | null {
  return StableLoop.of(A, interrupt)?.covariance(W).value ?? null;
}
