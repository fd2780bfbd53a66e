import { BlockPivoting } from './block-pivoting.js';
import { Constraints } from './constraints.js';
import { DualActiveSet } from './dual-active-set.js';
import { QP_SETTINGS } from './qp.types.js';
import type { QpOptions, QpSettings, QpSolution, QpStatus, QuadraticProgram } from './qp.types.js';

/** Solves one strictly convex quadratic program. */
export function solveQp(program: QuadraticProgram, options: QpOptions = {}): QpSolution {
  return new QpSolver(program.g.length, program.rows?.lower.length).solve(program, options);
}

/** Solves programs of one size in memory that it keeps. No solve depends on an earlier one. */
export class QpSolver {
  private readonly solution: QpSolution;
  private pivoting?: BlockPivoting;
  private dual?: DualActiveSet;

  constructor(
    private readonly variables: number,
    private readonly rows = 0,
    private readonly settings: QpSettings = QP_SETTINGS,
  ) {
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
  solve(program: QuadraticProgram, options: QpOptions = {}): QpSolution {
    const { solution } = this;
    solution.iterations = 0;
    solution.conflict = [];
    solution.status = this.screen(program, options.warmStart) ?? this.iterate(program, options.interrupt);
    if (solution.status === 'solved' && !(allFinite(solution.x) && allFinite(solution.multipliers))) {
      solution.status = 'not-finite';
    }
    return solution;
  }

  /** Finds what is wrong with the data alone, and turns the warm start into a guess that can hold. */
  private screen(program: QuadraticProgram, warmStart?: ArrayLike<number>): QpStatus | undefined {
    const { variables, rows, solution } = this;
    if (!allFinite(program.H) || !allFinite(program.g) || (program.rows && !allFinite(program.rows.A))) {
      return 'not-finite';
    }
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
      this.pivoting ??= new BlockPivoting(variables, settings);
      const outcome = this.pivoting.run(program, solution, interrupt);
      if (outcome !== 'gave-up') return outcome;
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
