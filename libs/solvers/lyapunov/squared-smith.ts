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
  identity,
  infinityNorm,
  type Matrix,
  multiply,
  multiplyInto,
  relativeSize,
  subtract,
  sumBounds,
  symmetricProductInto,
  trace,
  transposeCongruence,
  zeros,
} from '#linalg';

import { balancedCost, contractingCoordinates, type Coordinates, type Direction } from './coordinates.js';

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
  readonly maxChanges: number;
}

const settings: LyapunovSettings = {
  maxSquarings: 42,
  truncation: 1e-15,
  refineAbove: 1e-13,
  refineTransientAbove: 1e-10,
  maxRefinements: 3,
  maxGrowth: 1e3,
  maxChanges: 4,
};

/** After this many squarings, a matrix of norm 1/2 has underflowed to zero. */
const SQUARINGS_TO_UNDERFLOW = 11;

/** A, A², A⁴, … down to a norm of 1/2, or until they outgrow `sizes`. Null if they do neither. */
function square(
  A: Matrix,
  sizes: Float64Array | null,
  interrupt: () => void,
): { powers: Matrix[]; grown: boolean } | null {
  const powers = [A];
  for (let power = A; !(infinityNorm(power) <= 0.5); powers.push(power)) {
    // The trace is the sum of the eigenvalues, so it shows instability long before an overflow does.
    if (powers.length > settings.maxSquarings || !(Math.abs(trace(power)) <= 2 * A.rows)) return null;
    if (
      sizes &&
      boundTransposeProduct(power, sizes).some((size, i) => size > settings.maxGrowth * sizes[i])
    ) {
      return { powers, grown: true };
    }
    interrupt();
    power = multiply(power, power);
  }
  return { powers, grown: false };
}

/** A matrix that is known to be stable. It keeps its powers, which every equation in it shares. */
export class StableLoop {
  /** The loop forgets its state within about 2^squarings steps. */
  readonly squarings: number;

  private constructor(
    private readonly A: Matrix,
    /** Of A after each of `changes` in turn. */
    private readonly powers: Matrix[],
    private readonly changes: Coordinates[],
    private readonly interrupt: () => void,
  ) {
    this.squarings = powers.length - 1;
  }

  /**
   * Null unless every eigenvalue of A lies inside the unit circle. `cost` is a semidefinite measure of the state,
   * at best one that falls along the loop.
   */
  static of(A: Matrix, interrupt: () => void = () => {}, cost: Matrix = balancedCost(A)): StableLoop | null {
    const changes: Coordinates[] = [];
    for (let current = A, measure = cost, final = false; ; measure = identity(A.rows)) {
      const squared = square(current, final ? null : sumBounds(diagonalRoots(measure)), interrupt);
      if (!squared?.grown) return squared && new StableLoop(A, squared.powers, changes, interrupt);
      // The cost of the steps so far shows the directions that grow.
      const horizonCost = squared.powers.reduce(
        (sum, power) => add(sum, transposeCongruence(power, sum)),
        measure,
      );
      const change = contractingCoordinates(horizonCost);
      if (change) changes.push(change);
      current = change?.dynamics(current) ?? current;
      final = !change || changes.length === settings.maxChanges;
    }
  }

  /** Whether the powers grow far before they decay, so that a solution may be sensitive to rounding. */
  get isTransient(): boolean {
    return this.changes.length > 0;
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
    const total = this.changes.reduce((X, change) => change.enter(direction, X), copy(first));
    const half = zeros(first.rows);
    for (let k = 0; k < this.squarings + SQUARINGS_TO_UNDERFLOW; k++) {
      this.interrupt();
      const power = (this.powers[k] ??= multiply(this.powers[k - 1], this.powers[k - 1]));
      if (k >= this.squarings && isNegligible(direction, power, total)) break;
      if (direction === 'forward')
        symmetricProductInto(total, 'ABᵀ', multiplyInto(half, power, total), power, 1, 1);
      else symmetricProductInto(total, 'AᵀB', power, multiplyInto(half, total, power), 1, 1);
    }
    return this.changes.reduceRight((X, change) => change.leave(direction, X), total);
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
