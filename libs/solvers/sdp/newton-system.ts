// The Newton equations, reduced to the Schur complement: (M + P) dx = A*(C − S (F(x) − Z) Z⁻¹) − (c + Px).
// Near the optimum M is singular to working precision. So its factor may be that of a shifted matrix, and a
// direction is refined against the equation that it should satisfy, A*(S + dS) = c + P(x + dx).
import {
  addScaledInto,
  allFinite,
  copy,
  diagonalOf,
  dot,
  type Matrix,
  maxAbs,
  multiplyInto,
  pow,
  ResidentSystem,
  scale,
  subtract,
  zeros,
} from '#linalg';

import { conjugateResidual, type PreconditionedOperator } from './conjugate-residual.js';
import type { Iterate, Progress } from './iterate.js';

/** Each diagonal entry is raised by one of these shares of itself. */
const SHIFTS = [0, 1e-15, 1e-14, 1e-13, 1e-12, 1e-10, 1e-8, 1e-6];
const MAX_REFINEMENTS = 4;
/** A round of refinement aims to shrink the error by no more than this factor. */
const REFINEMENT_GAIN = 1e-2;
const MAX_KRYLOV_STEPS = 12;
/** A corrector costs a few products of blocks. More of them pay where the Schur factor costs far more. */
const CORRECTORS = { few: 3, many: 6, manyFromProducts: 1000 };
/** A corrector whose squared change, in the local norm, is below this share of μ is the last. */
const SETTLED_CHANGE = 0.1;

export class NewtonSystem implements PreconditionedOperator {
  /** The direction last solved for. The cones hold the rest of it. */
  dx: Matrix;
  private readonly schur: ResidentSystem;
  /** The right-hand side without the term in C. */
  private affineSide: Matrix;
  private side: Matrix;
  private readonly maxCorrectors: number;
  private shiftIndex = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly interrupt: () => void,
  ) {
    const count = iterate.x.rows;
    const products = pow(count, 3) / iterate.sum((cone) => pow(cone.degree, 3));
    this.maxCorrectors = products > CORRECTORS.manyFromProducts ? CORRECTORS.many : CORRECTORS.few;
    this.schur = new ResidentSystem(count);
    this.dx = this.side = this.affineSide = zeros(count, 1);
  }

  /** False if no shift gives a factor. */
  linearize({ gradient }: Progress): boolean {
    const { schur, iterate } = this;
    const { quadraticCost } = iterate.program;
    if (quadraticCost) schur.matrix.data.set(quadraticCost.data);
    else schur.matrix.data.fill(0);
    const side = copy(gradient);
    for (const cone of iterate.cones) {
      this.interrupt();
      cone.linearize(schur, side.data, iterate.infeasibility);
    }
    this.affineSide = scale(-1, side);

    const M = schur.matrix;
    // A variable that nothing holds has a zero here. Any pivot will do for it.
    const pivots = diagonalOf(M).map((pivot) => (pivot === 0 ? Number.EPSILON : Math.abs(pivot)));
    for (let k = Math.max(0, this.shiftIndex - 1); k < SHIFTS.length; k++) {
      pivots.forEach((pivot, i) => (M.data[i * (M.cols + 1)] = pivot * (1 + SHIFTS[k])));
      this.shiftIndex = k;
      this.interrupt();
      if (schur.factor()) return true;
    }
    return false;
  }

  /** The direction to the optimum itself. It must be the first one after `linearize`. */
  predict(): void {
    this.solve(this.affineSide);
  }

  /** The Newton direction to the central path at μ = `target`. */
  center(target: number): void {
    this.solve(this.sideFor(target, 0));
  }

  /**
   * Mehrotra's corrector: the direction to μ = `target` with the last direction's second-order term. Repeating it
   * solves the complementarity equation ever better with the same factor, and is done while the changes shrink.
   */
  correct(target: number): void {
    let lastChange = Infinity;
    for (let k = 0; k < this.maxCorrectors; k++) {
      const side = this.sideFor(target, 1);
      const dx = this.schur.solve(side);
      const change = dot(subtract(side, this.side), subtract(dx, this.dx));
      if (k > 0 && !(change < lastChange)) return;
      this.solve(side, dx);
      if (change < SETTLED_CHANGE * target) return;
      lastChange = change;
    }
  }

  /**
   * Refines the direction until a full step would leave a dual residual below `goal`. A large change may add more
   * rounding than it removes error, but rounding of a kind that the next round removes easily. So every round is
   * tried, and those after the best are taken back.
   */
  refine({ dualResidual }: Progress, goal: number): void {
    let error = this.errorAfterStep(dualResidual);
    let least = maxAbs(error);
    let sinceBest: Matrix[] = [];
    for (let k = 0; k < MAX_REFINEMENTS && least > goal && allFinite(error); k++) {
      const change = conjugateResidual(
        this,
        error,
        Math.max(goal, REFINEMENT_GAIN * maxAbs(error)),
        MAX_KRYLOV_STEPS,
      );
      this.adjust(change);
      error = this.errorAfterStep(dualResidual);
      if (maxAbs(error) < least) [least, sinceBest] = [maxAbs(error), []];
      else sinceBest.push(change);
    }
    for (const change of sinceBest.reverse()) this.adjust(scale(-1, change));
  }

  /** (M + P) v, from the cones and not from the assembled matrix. */
  multiply(v: Matrix): Matrix {
    this.interrupt();
    const { quadraticCost } = this.iterate.program;
    const image = zeros(v.rows, 1);
    if (quadraticCost) multiplyInto(image, quadraticCost, v);
    for (const cone of this.iterate.cones) cone.addSchurProduct(image.data, v.data);
    return image;
  }

  approximateSolve(b: Matrix): Matrix {
    return this.schur.solve(b);
  }

  private sideFor(target: number, weight: number): Matrix {
    const side = copy(this.affineSide);
    for (const cone of this.iterate.cones) cone.aim(side.data, target, weight);
    return side;
  }

  private solve(side: Matrix, dx: Matrix = this.schur.solve(side)): void {
    this.side = side;
    this.dx = dx;
    for (const cone of this.iterate.cones) cone.setDirection(this.dx.data, this.iterate.infeasibility);
  }

  private adjust(change: Matrix): void {
    addScaledInto(this.dx, this.dx, 1, change);
    for (const cone of this.iterate.cones) cone.adjustDirection(change.data);
  }

  /** A*(S + dS) − c − P(x + dx) */
  private errorAfterStep(dualResidual: Matrix): Matrix {
    const image = zeros(this.dx.rows, 1);
    for (const cone of this.iterate.cones) cone.addDirectionImage(image.data);
    const error = subtract(image, dualResidual);
    const { quadraticCost } = this.iterate.program;
    return quadraticCost ? multiplyInto(error, quadraticCost, this.dx, -1, 1) : error;
  }
}
