import { addProduct, addScaledInto, choleskyInto, diagonalOf, type Matrix, zeros } from '#linalg';
import type { QpOptions, QpSolution, QpSolver, QuadraticProgram } from '#solvers/qp';

import { HessianModel } from './hessian-model.js';
import type { NonlinearProgram } from './sqp.types.js';

const FIRST_SHIFT = 1e-10;

/** A Hessian model that is stored in full. */
export class DenseModel extends HessianModel {
  readonly entries: Float64Array;
  private shift = 0;
  private readonly H: Matrix;
  /** The program's curvature, as last read. */
  private readonly base: Matrix;

  constructor(private readonly program: NonlinearProgram) {
    super(program.lower.length);
    [this.H, this.base] = [zeros(this.n), zeros(this.n)];
    this.entries = this.H.data;
  }

  reset(curvature: Matrix = this.program.curvature()): void {
    this.base.data.set(curvature.data);
    this.entries.set(curvature.data);
    this.isFresh = true;
    this.shift = 0;
  }

  /** What was learnt is kept if the sum stays definite. */
  rebase(): void {
    const { H, base } = this;
    const curvature = this.program.curvature();
    addScaledInto(H, addScaledInto(H, H, -1, base), 1, curvature);
    if (this.isFresh || !choleskyInto(base, H)) this.reset(curvature);
    else base.data.set(curvature.data);
  }

  regularize(): boolean {
    const { n, entries } = this;
    this.shift = this.shift === 0 ? FIRST_SHIFT : 100 * this.shift;
    this.isFresh = false;
    const diagonal = diagonalOf(this.H);
    const largest = diagonal.reduce((most, entry) => Math.max(most, entry), 0) || 1;
    for (let i = 0; i < n; i++)
      entries[i * (n + 1)] += this.shift * (diagonal[i] > 0 ? diagonal[i] : largest);
    return this.shift < 1;
  }

  multiply(x: Float64Array, out: Float64Array): void {
    addProduct(out.fill(0), this.H, x);
  }

  solve(solver: QpSolver, qp: QuadraticProgram, options: QpOptions): QpSolution {
    return solver.solve(qp, options);
  }

  protected update(up: Float64Array, down: Float64Array): void {
    const { n, entries } = this;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) entries[i * n + j] += up[i] * up[j] - down[i] * down[j];
    }
  }
}
