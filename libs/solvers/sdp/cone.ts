import type { Matrix, ResidentSystem } from '#linalg';

export type Side = 'slack' | 'dual';

/**
 * One block of the constraint with its part of the iterate: the slack Z, the dual S, and a direction (dZ, dS).
 * A stands for x ↦ Σ xᵢFᵢ and A* for its adjoint. The residual F(x) − Z is `infeasibility` times R, its value at
 * the start, since every step shrinks it by a factor.
 */
export interface Cone {
  /** The number of pairs of eigenvalues of Z and S. */
  readonly degree: number;
  /** S, valid until the next step. */
  readonly dual: Matrix;
  /** R, and F₀. */
  readonly startResidual: Matrix;
  readonly constant: Matrix;

  /** ⟨Z, S⟩ */
  gap(): number;
  /** The same after steps of these lengths. */
  gapAfter(slackStep: number, dualStep: number): number;
  /** ‖ZS/μ − I‖², in the symmetric form. */
  squaredDeviation(mu: number): number;
  /** out += A*(S). It must be called at each new point before `linearize`. */
  addDualImage(out: Float64Array): void;
  /** Adds A*(S A(·) Z⁻¹) to the system, and out += A*(S (F(x) − Z) Z⁻¹). */
  linearize(system: ResidentSystem, out: Float64Array, infeasibility: number): void;
  /** Aims at ZS = target × I less `weight` times the present dS dZ. With C that product over Z, out += A*(C). */
  aim(out: Float64Array, target: number, weight: number): void;
  /** dZ = A(dx) + F(x) − Z, and dS = C − S − S dZ Z⁻¹. */
  setDirection(dx: Float64Array, infeasibility: number): void;
  /** Adds to the direction what a further `dx` does to it. */
  adjustDirection(dx: Float64Array): void;
  /** out += A*(S A(v) Z⁻¹) */
  addSchurProduct(out: Float64Array, v: Float64Array): void;
  /** out += A*(dS) */
  addDirectionImage(out: Float64Array): void;
  /** Σ λ²(1 − λ)² over the eigenvalues λ of −dZ Z⁻¹. */
  indecision(): number;
  /** About the longest step up to `limit` that stays in the cone. */
  longestStep(side: Side, limit: number, precision: number): number;
  /** Whether the step stays strictly inside the cone. */
  tryStep(side: Side, length: number): boolean;
  /** Takes the steps last tried. */
  accept(): void;
}
