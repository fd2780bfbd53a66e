import { addTo, dotVectors } from '#linalg';
import type { HessianOperator, QpOptions, QpSolution, QpSolver, QuadraticProgram } from '#solvers/qp';

import { HessianModel } from './hessian-model.js';
import type { StructuredCurvature } from './sqp.types.js';

/** `sign * u u'`. For the active set in hand, `solved` is the earlier terms' inverse times `u`. */
interface Term {
  readonly sign: 1 | -1;
  readonly u: Float64Array;
  readonly solved: Float64Array;
  pivot: number;
}

/** A structured curvature plus terms of rank one, which a solve takes in one by one (Sherman and Morrison). */
export class LowRankModel extends HessianModel implements HessianOperator {
  readonly entries = new Float64Array(0);
  private terms: Term[] = [];
  /** The active set that the curvature is factored for, and how many terms are taken in. -1 if it is not. */
  private readonly factoredSet: Int8Array;
  private factoredTerms = -1;

  constructor(
    n: number,
    private readonly curvature: StructuredCurvature,
  ) {
    super(n);
    this.factoredSet = new Int8Array(n);
  }

  reset(): void {
    this.curvature.read();
    this.terms = [];
    this.factoredTerms = -1;
    this.isFresh = true;
  }

  rebase(): void {
    this.reset();
  }

  regularize(): boolean {
    return false;
  }

  multiply(x: Float64Array, out: Float64Array): void {
    this.curvature.multiply(x, out);
    for (const { sign, u } of this.terms) addTo(out, u, sign * dotVectors(u, x));
  }

  solve(solver: QpSolver, qp: QuadraticProgram, options: QpOptions): QpSolution {
    return solver.solveBox(this, qp, options);
  }

  solveFree(activeSet: Int8Array, b: Float64Array): boolean {
    const { terms, factoredSet } = this;
    if (this.factoredTerms < 0 || activeSet.some((side, i) => side !== factoredSet[i])) {
      this.factoredTerms = -1;
      if (!this.curvature.factor(activeSet)) return false;
      factoredSet.set(activeSet);
      this.factoredTerms = 0;
    }
    for (; this.factoredTerms < terms.length; this.factoredTerms++) {
      const term = terms[this.factoredTerms];
      term.solved.set(term.u);
      this.solveFactored(term.solved);
      term.pivot = 1 + term.sign * dotVectors(term.u, term.solved);
      if (!(term.pivot > 0)) return false;
    }
    this.solveFactored(b);
    return true;
  }

  protected update(up: Float64Array, down: Float64Array): void {
    const term = (sign: 1 | -1, u: Float64Array): Term => ({
      sign,
      u: u.slice(),
      solved: u.slice(),
      pivot: 1,
    });
    this.terms.push(term(1, up), term(-1, down));
  }

  private solveFactored(b: Float64Array): void {
    this.curvature.solve(b);
    for (let k = 0; k < this.factoredTerms; k++) {
      const { sign, u, solved, pivot } = this.terms[k];
      addTo(b, solved, (-sign * dotVectors(u, b)) / pivot);
    }
  }
}
