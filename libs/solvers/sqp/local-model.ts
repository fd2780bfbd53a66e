import { addProduct, type Matrix, zeros } from '#linalg';
import { type QpSolution, QpSolver, type QuadraticProgram } from '#solvers/qp';

import { DenseModel } from './dense-model.js';
import type { HessianModel } from './hessian-model.js';
import { LowRankModel } from './low-rank-model.js';
import type { NonlinearProgram, SqpOptions, StructuredCurvature } from './sqp.types.js';

/** The quadratic program in the step from one point. It keeps that point's data while others are tried. */
export class LocalModel {
  readonly hessian: HessianModel;
  readonly qp: Required<QuadraticProgram>;
  readonly jacobian: Matrix;
  private readonly solver: QpSolver;

  constructor(
    private readonly program: NonlinearProgram,
    curvature?: StructuredCurvature,
  ) {
    const [n, m] = [program.lower.length, program.rowLower.length];
    this.hessian = curvature ? new LowRankModel(n, curvature) : new DenseModel(program);
    this.jacobian = zeros(m, n);
    this.solver = new QpSolver(n, m);
    this.qp = {
      H: this.hessian.entries,
      g: new Float64Array(n),
      lower: new Float64Array(n),
      upper: new Float64Array(n),
      rows: { A: this.jacobian.data, lower: new Float64Array(m), upper: new Float64Array(m) },
    };
  }

  /** The program must have been differentiated at `x`. */
  centreAt(x: Float64Array): void {
    const { program, qp } = this;
    qp.g.set(program.gradient);
    qp.rows.A.set(program.jacobian.data);
    for (let i = 0; i < x.length; i++) {
      qp.lower[i] = program.lower[i] - x[i];
      qp.upper[i] = program.upper[i] - x[i];
    }
    for (let i = 0; i < program.rows.length; i++) {
      qp.rows.lower[i] = program.rowLower[i] - program.rows[i];
      qp.rows.upper[i] = program.rowUpper[i] - program.rows[i];
    }
  }

  /** The next call overwrites the result. */
  solve(warmStart: Int8Array, { interrupt, solveStep }: SqpOptions): QpSolution {
    for (;;) {
      const step =
        solveStep?.(this.qp, warmStart) ?? this.hessian.solve(this.solver, this.qp, { warmStart, interrupt });
      if (step.status !== 'not-convex' || !this.hessian.regularize()) return step;
    }
  }

  /**
   * The step again, allowing for how far the rows bent along `step`, at whose end the program was evaluated.
   * Without it, good steps along a curved constraint are refused (the Maratos effect).
   */
  correct(step: Float64Array, warmStart: Int8Array, interrupt?: () => void): Float64Array | null {
    const { program, qp } = this;
    const slack = addProduct(
      program.rows.map((value) => -value),
      this.jacobian,
      step,
    );
    const rows = {
      A: qp.rows.A,
      lower: slack.map((value, i) => program.rowLower[i] + value),
      upper: slack.map((value, i) => program.rowUpper[i] + value),
    };
    const corrected = this.solver.solve({ ...qp, rows }, { warmStart, interrupt });
    return corrected.status === 'solved' ? corrected.x : null;
  }

  /** What the cost would change by, to first order, if the active constraints were brought to their limits. */
  gap({ multipliers }: Pick<QpSolution, 'multipliers'>): number {
    const { qp } = this;
    const n = qp.g.length;
    let total = 0;
    for (let index = 0; index < multipliers.length; index++) {
      if (multipliers[index] === 0) continue;
      const { lower, upper } = index < n ? qp : qp.rows;
      total += Math.abs(
        multipliers[index] * (multipliers[index] < 0 ? lower : upper)[index < n ? index : index - n],
      );
    }
    return total;
  }
}
