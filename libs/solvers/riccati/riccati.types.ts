import type { Complex, Matrix } from '#linalg';
import type { StableLoop } from '#solvers/lyapunov';

/** P = Q + AᵀPA − (AᵀPB + N)(R + BᵀPB)⁻¹(BᵀPA + Nᵀ), with [Q N; Nᵀ R] semidefinite. R may be singular. */
export type RiccatiEquation = Readonly<Record<'A' | 'B' | 'Q' | 'R' | 'N', Matrix>>;

export interface RiccatiOptions {
  /** Called between iterations. It throws to abandon the solve. */
  readonly interrupt: () => void;
}

export interface RiccatiSolution {
  readonly status: 'solved';
  readonly P: Matrix;
  /** u = Kx */
  readonly K: Matrix;
  /** A + BK; in a game, the loop under the worst disturbance. */
  readonly Ac: Matrix;
  /** The same, ready for Lyapunov equations. */
  readonly loop: StableLoop;
  /** The Cholesky factor of R + BᵀPB, made definite if it is singular. */
  readonly inputFactor: Matrix;
  /** The right side of the equation less P. */
  readonly defect: Matrix;
  /** The largest entry of `defect`, relative to the terms that it is the sum of. */
  readonly residual: number;
  /** Set where P was found in better states, so that `defect` is mostly rounding and overstates its error. */
  readonly reconditioned?: true;
}

export interface RiccatiFailure {
  readonly status: 'failed';
  /** `marginal`: the plant can be stabilised, but the optimal loop keeps a pole on the unit circle. */
  readonly reason: 'unstabilized' | 'marginal' | 'inaccurate' | 'gamma-too-small';
}

export type RiccatiOutcome = RiccatiSolution | RiccatiFailure;

/** A mode that feedback cannot move, or that the weights do not see. */
export interface HiddenMode {
  /** Of a complex pair, the one above the real axis. */
  readonly value: Complex;
  /** The states that take a real part in it, from 0, the largest share first. */
  readonly states: number[];
}

interface RiccatiSettings {
  /** Step k of doubling spans 2^k stages. */
  readonly maxDoublings: number;
  /** Doubling ends when the next step is expected to change no diagonal entry by more than this share. */
  readonly doublingTolerance: number;
  /** Poles that lie nearer to 1 than this, on the whole, are spread before doubling. */
  readonly spreadBelow: number;
  /** The distance that is assumed for poles nearer still, which may be exactly 1 without feedback. */
  readonly leastSpread: number;
  /** Far from the solution, a Newton step only halves the error. */
  readonly maxNewtonSteps: number;
  /** The equation is solved again in other states if terms this many times a state's cost cancel in it. */
  readonly maxCancellation: number;
  /** A relative residual above this is refined. */
  readonly refineAbove: number;
  /** A relative residual above this is a failure. */
  readonly acceptBelow: number;
  /** A Cholesky pivot below this share of its diagonal entry marks a weight as singular. */
  readonly singularPivot: number;
  /** A loop that takes 2^this steps to settle may owe its stability to rounding, and is examined. */
  readonly slowSquarings: number;
  /** Where R is singular, a loop is marginal if a Newton step moves its distance from the circle by this share. */
  readonly marginalDrift: number;
  /** How near to the unit circle a hidden mode counts as on it. */
  readonly circleTolerance: number;
  /** A mode coupled more weakly than this is hidden, whatever the solver found. */
  readonly hiddenBelow: number;
  /** A mode coupled more weakly than this is blamed for a failure. */
  readonly blamedBelow: number;
  /** The relative width at which the bisection for the smallest γ² ends. */
  readonly gammaTolerance: number;
}

export const settings: RiccatiSettings = {
  maxDoublings: 46,
  doublingTolerance: 1e-15,
  spreadBelow: 0.4,
  leastSpread: 1e-4,
  maxNewtonSteps: 120,
  maxCancellation: 300,
  refineAbove: 2e-14,
  acceptBelow: 1e-9,
  singularPivot: 1e-13,
  slowSquarings: 9,
  marginalDrift: 0.05,
  circleTolerance: 1e-10,
  hiddenBelow: 1e-11,
  blamedBelow: 1e-7,
  gammaTolerance: 1e-9,
};
