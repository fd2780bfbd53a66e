/**
 * The dual active-set method of Goldfarb and Idnani ("A numerically stable dual method for solving strictly
 * convex quadratic programs", 1983). It needs a positive definite Hessian, and no feasible point.
 *
 * The iterate always minimises the cost on its active constraints, with multipliers of the right sign, and
 * each step takes in the most violated constraint. The path may pass through huge points when `H` is ill
 * conditioned, so its end is refined against the original data. It stops when that refined point breaks
 * no constraint.
 */
import { pow } from '#linalg';

import { dotAt } from './cholesky.js';
import type { Constraints } from './constraints.js';
import type { QpSettings, QpSolution, QpStatus, QuadraticProgram } from './qp.types.js';
import { WorkingBasis } from './working-basis.js';

const MOST_REFINEMENTS = 6;
/** One round finds the active set and the next confirms it. More than these mean that rounding cycles. */
const STRICT_ROUNDS = 4;

/** What one solve works on. */
export interface DualRun {
  readonly program: QuadraticProgram;
  readonly constraints: Constraints;
  readonly solution: QpSolution;
  readonly interrupt?: () => void;
}

export class DualActiveSet {
  private readonly basis: WorkingBasis;
  /** The active constraints in the order of the basis. A normal is the row times its side: it points out. */
  private readonly active: Int32Array;
  /** Their multipliers, which are not negative except for an equality. */
  private readonly u: Float64Array;
  /** The rounding level of each constraint's normal, measured in the metric of the inverse Hessian. */
  private readonly normalSize: Float64Array;
  /** Constraints that the active ones imply, and that only rounding makes look violated. */
  private readonly implied: Uint8Array;
  /** The least size that a variable counts for when a violation is judged. Zero in the strict rounds. */
  private readonly floor: Float64Array;
  /** For the normal `a` that is entering: `d = J'a`, the primal direction `-z` and the dual one `-r`. */
  private readonly d: Float64Array;
  private readonly z: Float64Array;
  private readonly r: Float64Array;

  constructor(
    private readonly n: number,
    constraintCount: number,
    private readonly settings: QpSettings,
  ) {
    this.basis = new WorkingBasis(n);
    this.active = new Int32Array(n);
    [this.u, this.floor, this.d, this.z, this.r] = Array.from({ length: 5 }, () => new Float64Array(n));
    this.normalSize = new Float64Array(constraintCount);
    this.implied = new Uint8Array(constraintCount);
  }

  /** Starts from `solution.activeSet`. */
  solve(run: DualRun): QpStatus {
    const { settings } = this;
    if (!this.basis.reset(run.program.H, settings.pivot)) return 'not-convex';
    this.adoptGuess(run);
    const limit = run.solution.iterations + settings.iterationsPerConstraint * (run.constraints.count + 1);
    for (let round = 0; round < STRICT_ROUNDS + settings.relaxations; round++) {
      this.settle(run);
      this.implied.fill(0);
      const tolerance = settings.feasibility * pow(10, Math.max(0, round - STRICT_ROUNDS));
      if (round >= STRICT_ROUNDS) this.measureFloor(run);
      const before = run.solution.iterations;
      for (let index; (index = this.mostViolated(run, tolerance)) >= 0;) {
        if (run.solution.iterations > limit) return 'iteration-limit';
        if (!this.enforce(run, index, tolerance)) return 'infeasible';
      }
      if (run.solution.iterations === before) return this.finish(run);
    }
    return 'iteration-limit';
  }

  /** Activates the guessed constraints that are independent, equalities first. */
  private adoptGuess(run: DualRun): void {
    const { constraints, solution } = run;
    const { activeSet } = solution;
    this.u.fill(0);
    this.floor.fill(0);
    solution.x.fill(0);
    for (let index = 0; index < constraints.count; index++) {
      this.normalSize[index] = constraints.magnitude(index, this.basis.rowNorms);
    }
    for (const equalities of [true, false]) {
      for (let index = 0; index < constraints.count; index++) {
        if (activeSet[index] === 0 || constraints.isEquality(index) !== equalities) continue;
        run.interrupt?.();
        if (this.project(run, index, activeSet[index]) > 0) this.activate(run, index, activeSet[index], 0);
        else activeSet[index] = 0;
      }
    }
  }

  /** Minimises on the active constraints, and lets go of those that pull the wrong way. */
  private settle(run: DualRun): void {
    for (let dropped = true; dropped;) {
      run.interrupt?.();
      for (let pass = 0, last = Infinity; pass < MOST_REFINEMENTS; pass++) {
        const correction = this.refine(run);
        if (!(correction < last / 4)) break;
        last = correction;
      }
      dropped = false;
      for (let position = this.basis.size - 1; position >= 0; position--) {
        if (!(this.u[position] < 0) || run.constraints.isEquality(this.active[position])) continue;
        this.release(run, position);
        dropped = true;
      }
    }
  }

  /** One Newton step on the optimality conditions of the active set. Returns its length in the norm of `H`. */
  private refine({ program, constraints, solution }: DualRun): number {
    const { n, basis, active, u, d, z, r } = this;
    const { x, activeSet } = solution;
    for (let i = 0; i < n; i++) z[i] = -program.g[i] - dotAt(program.H, i * n, x, 0, n);
    for (let k = 0; k < basis.size; k++) {
      const side = activeSet[active[k]];
      constraints.addTo(z, active[k], -side * u[k]);
      d[k] = side * (constraints.limit(active[k], side) - constraints.dot(active[k], x));
    }
    basis.solveTransposed(d);
    for (let j = 0; j < n; j++) {
      const component = dotAt(basis.J, j * n, z, 0, n);
      if (j < basis.size) r[j] = component - d[j];
      else d[j] = component;
    }
    basis.solve(r);
    basis.combine(d, 0, z);
    for (let i = 0; i < n; i++) x[i] += z[i];
    for (let k = 0; k < basis.size; k++) u[k] += r[k];
    return Math.sqrt(dotAt(d, 0, d, 0, n));
  }

  /** A variable that should be zero is all rounding, at the level of the terms that cancel to make it so. */
  private measureFloor({ program: { H, g }, solution: { x } }: DualRun): void {
    const { n } = this;
    for (let i = 0; i < n; i++) {
      let terms = Math.abs(g[i]);
      for (let j = 0; j < n; j++) terms += Math.abs(H[i * n + j] * x[j]);
      this.floor[i] = (Number.EPSILON / this.settings.feasibility) * (terms / H[i * n + i]);
    }
  }

  private mostViolated({ constraints, solution }: DualRun, tolerance: number): number {
    let worst = -1;
    let worstDistance = 0;
    for (let index = 0; index < constraints.count; index++) {
      if (solution.activeSet[index] !== 0 || this.implied[index]) continue;
      const value = constraints.dot(index, solution.x);
      const excess = Math.max(constraints.limit(index, -1) - value, value - constraints.limit(index, 1));
      const distance = excess / this.normalSize[index];
      if (!(distance > worstDistance)) continue;
      const size = constraints.magnitude(index, solution.x) + constraints.magnitude(index, this.floor);
      if (excess > tolerance * size) {
        worst = index;
        worstDistance = distance;
      }
    }
    return worst;
  }

  /** Moves until a violated constraint holds, releasing those in the way. False if nothing can give way. */
  private enforce(run: DualRun, index: number, tolerance: number): boolean {
    const { n, basis, active, u, z, r } = this;
    const { constraints, solution } = run;
    const { x } = solution;
    const side = constraints.dot(index, x) > constraints.limit(index, 1) ? 1 : -1;
    for (let multiplier = 0; ;) {
      run.interrupt?.();
      const curvature = this.project(run, index, side);
      if (curvature === 0 && multiplier === 0 && this.isImplied(run, index, side, tolerance)) {
        this.implied[index] = 1;
        return true;
      }
      const excess = side * (constraints.dot(index, x) - constraints.limit(index, side));
      let step = curvature > 0 ? Math.max(excess, 0) / curvature : Infinity;
      let blocking = -1;
      for (let k = 0; k < basis.size; k++) {
        if (
          r[k] > 0 &&
          u[k] / r[k] < step &&
          this.takesPart(k, index) &&
          !constraints.isEquality(active[k])
        ) {
          step = Math.max(u[k] / r[k], 0);
          blocking = k;
        }
      }
      if (step === Infinity) {
        const others = active.slice(0, basis.size).filter((_, k) => this.takesPart(k, index));
        solution.conflict = [index, ...others].sort((a, b) => a - b);
        return false;
      }
      solution.iterations++;
      multiplier += step;
      for (let k = 0; k < basis.size; k++) u[k] -= step * r[k];
      if (curvature > 0) for (let i = 0; i < n; i++) x[i] -= step * z[i];
      if (blocking < 0) {
        this.activate(run, index, side, multiplier);
        return true;
      }
      this.release(run, blocking);
    }
  }

  /** Fills `d`, `z` and `r`. Returns `a'z`, or zero if the normal depends on the active ones. */
  private project({ constraints }: DualRun, index: number, side: number): number {
    const { n, basis, d, r, normalSize } = this;
    for (let j = 0; j < n; j++) r[j] = d[j] = side * constraints.dot(index, basis.J, j * n);
    basis.solve(r);
    let rounding = normalSize[index];
    for (let k = 0; k < basis.size; k++) rounding += Math.abs(r[k]) * normalSize[this.active[k]];
    const curvature = dotAt(d, basis.size, d, basis.size, n - basis.size);
    if (Math.sqrt(curvature) <= this.settings.dependence * rounding) return 0;
    basis.combine(d, basis.size, this.z);
    return curvature;
  }

  /** Whether an active normal has more than a rounding error's share in the entering one. */
  private takesPart(position: number, index: number): boolean {
    const share = Math.abs(this.r[position]) * this.normalSize[this.active[position]];
    return share > this.settings.dependence * this.normalSize[index];
  }

  /** Whether a dependent constraint's violation is only the rounding of the active ones that make it up. */
  private isImplied(
    { constraints, solution }: DualRun,
    index: number,
    side: number,
    tolerance: number,
  ): boolean {
    const { active, r, normalSize } = this;
    const { x, activeSet } = solution;
    let excess = side * (constraints.dot(index, x) - constraints.limit(index, side));
    let size = constraints.magnitude(index, x);
    for (let k = 0; k < this.basis.size; k++) {
      const held = activeSet[active[k]];
      excess -= r[k] * held * (constraints.dot(active[k], x) - constraints.limit(active[k], held));
      size +=
        (Math.abs(r[k]) + normalSize[index] / normalSize[active[k]]) * constraints.magnitude(active[k], x);
    }
    return excess <= Math.max(tolerance, this.settings.consistency) * size;
  }

  private activate({ solution }: DualRun, index: number, side: number, multiplier: number): void {
    this.active[this.basis.size] = index;
    this.u[this.basis.size] = multiplier;
    solution.activeSet[index] = side;
    this.basis.append(this.d, this.z);
  }

  private release({ solution }: DualRun, position: number): void {
    solution.activeSet[this.active[position]] = 0;
    this.active.copyWithin(position, position + 1, this.basis.size);
    this.u.copyWithin(position, position + 1, this.basis.size);
    this.basis.remove(position);
    this.implied.fill(0);
  }

  private finish({ program, constraints, solution }: DualRun): QpStatus {
    const { x, activeSet, multipliers } = solution;
    multipliers.fill(0);
    for (let k = 0; k < this.basis.size; k++) {
      const index = this.active[k];
      multipliers[index] = activeSet[index] * this.u[k];
      if (index < this.n) x[index] = constraints.limit(index, activeSet[index]);
    }
    for (let i = 0; i < this.n; i++) x[i] = Math.min(Math.max(x[i], program.lower[i]), program.upper[i]);
    return 'solved';
  }
}
