import { BlockPivoting } from './block-pivoting.js';
import { Constraints } from './constraints.js';
import { DenseHessian } from './dense-hessian.js';
import { DualActiveSet } from './dual-active-set.js';
import {
  type BoxProgram,
  type HessianOperator,
  QP_SETTINGS,
  type QpOptions,
  type QpSettings,
  type QpSolution,
  type QpStatus,
  type QuadraticProgram,
} from './qp.types.js';

/** Solves one strictly convex quadratic program. */
export function solveQp(program: QuadraticProgram, options: QpOptions = {}): QpSolution {
  return new QpSolver(program.g.length, program.rows?.lower.length).solve(program, options);
}

/** Solves programs of one size in memory that it keeps. No solve depends on an earlier one. */
export class QpSolver {
  private readonly solution: QpSolution;
  private readonly pivoting: BlockPivoting;
  private dense?: DenseHessian;
  private dual?: DualActiveSet;

  constructor(
    private readonly variables: number,
    private readonly rows = 0,
    private readonly settings: QpSettings = QP_SETTINGS,
  ) {
    this.pivoting = new BlockPivoting(variables, settings);
    this.solution = {
      status: 'solved',
      x: new Float64Array(variables),
      multipliers: new Float64Array(variables + rows),
      activeSet: new Int8Array(variables + rows),
      conflict: [],
      iterations: 0,
    };
  }

  /** The next solve overwrites the result, whose `activeSet` may be its warm start. */
  solve(program: QuadraticProgram, { warmStart, interrupt }: QpOptions = {}): QpSolution {
    const fault = this.screen(program, warmStart);
    const isFinite = allFinite(program.H) && (!program.rows || allFinite(program.rows.A));
    return this.conclude(isFinite ? (fault ?? this.iterate(program, interrupt)) : 'not-finite');
  }

  /** The same for bounds alone and a Hessian that is not stored. Where pivoting cycles, this has no other way. */
  solveBox(hessian: HessianOperator, box: BoxProgram, { warmStart, interrupt }: QpOptions = {}): QpSolution {
    return this.conclude(
      this.screen(box, warmStart) ?? this.pivoting.run(hessian, box, this.solution, interrupt),
    );
  }

  private conclude(status: QpStatus): QpSolution {
    const { solution } = this;
    const overflowed = status === 'solved' && !(allFinite(solution.x) && allFinite(solution.multipliers));
    solution.status = overflowed ? 'not-finite' : status;
    return solution;
  }

  /** Finds what is wrong with the limits alone, and turns the warm start into a guess that can hold. */
  private screen(program: Omit<QuadraticProgram, 'H'>, warmStart?: ArrayLike<number>): QpStatus | undefined {
    const { variables, rows, solution } = this;
    solution.iterations = 0;
    solution.conflict = [];
    if (!allFinite(program.g)) return 'not-finite';
    for (let index = 0; index < variables + rows; index++) {
      const limits = index < variables || !program.rows ? program : program.rows;
      const lower = limits.lower[index < variables ? index : index - variables];
      const upper = limits.upper[index < variables ? index : index - variables];
      if (Number.isNaN(lower) || Number.isNaN(upper)) return 'not-finite';
      if (lower > upper || lower === Infinity || upper === -Infinity) {
        solution.conflict = [index];
        return 'infeasible';
      }
      const side = lower === upper ? 1 : Math.sign(warmStart?.[index] ?? 0);
      solution.activeSet[index] = Number.isFinite(side < 0 ? lower : upper) ? side : 0;
    }
    return undefined;
  }

  private iterate(program: QuadraticProgram, interrupt?: () => void): QpStatus {
    const { variables, rows, settings, solution } = this;
    if (rows === 0) {
      this.dense ??= new DenseHessian(variables, settings.pivot);
      this.dense.H = program.H;
      const outcome = this.pivoting.run(this.dense, program, solution, interrupt);
      if (outcome !== 'iteration-limit') return outcome;
    }
    this.dual ??= new DualActiveSet(variables, variables + rows, settings);
    return this.dual.solve({ program, constraints: new Constraints(program), solution, interrupt });
  }
}

function allFinite(values: Float64Array): boolean {
  // Zero times a number is zero only if the number is finite.
  let probe = 0;
  for (let i = 0; i < values.length; i++) probe += 0 * values[i];
  return probe === 0;
}
