/**
 * Sequential quadratic programming with a line search on the l1 merit function (Powell, "A fast algorithm for
 * nonlinearly constrained optimization calculations", 1978; Nocedal and Wright, chapter 18).
 *
 * The program must be twice differentiable near its solution, and the point that is found is a local one.
 * It stops when the next step is shorter than the tolerance, and the active constraints are so near their
 * limits that the cost would not notice. The program is then left evaluated and differentiated at the
 * solution, unless it is quadratic: one step solves that, and nothing more is evaluated.
 */
import { addTransposeProduct, dotVectors, pow } from '#linalg';
import type { QpSolution } from '#solvers/qp';

import { type ElasticStep, elasticStep } from './elastic-step.js';
import { LocalModel } from './local-model.js';
import {
  type NonlinearProgram,
  SQP_SETTINGS,
  type SqpOptions,
  type SqpSettings,
  type SqpSolution,
  type SqpStatus,
  type StructuredCurvature,
} from './sqp.types.js';

/** It keeps its memory between solves, but no solve depends on an earlier one. */
export class SqpSolver {
  private readonly solution: SqpSolution;
  private readonly model: LocalModel;
  private readonly rowMultipliers: Float64Array;
  /** The merit function's price on each row's violation. */
  private readonly penalties: Float64Array;
  private readonly step: Float64Array;
  private readonly trial: Float64Array;
  private readonly change: Float64Array;

  /** With a structured curvature, a step that it cannot give ends the search as `stalled`. */
  constructor(
    private readonly program: NonlinearProgram,
    curvature?: StructuredCurvature,
    private readonly settings: SqpSettings = SQP_SETTINGS,
  ) {
    const [n, m] = [program.lower.length, program.rowLower.length];
    this.model = new LocalModel(program, curvature);
    this.solution = {
      status: 'solved',
      x: new Float64Array(n),
      multipliers: new Float64Array(n + m),
      activeSet: new Int8Array(n + m),
      conflict: [],
      iterations: 0,
    };
    this.rowMultipliers = this.solution.multipliers.subarray(n);
    this.penalties = new Float64Array(m);
    [this.step, this.trial, this.change] = Array.from({ length: 3 }, () => new Float64Array(n));
  }

  /** The next solve overwrites the result. */
  solve(start: Float64Array, options: SqpOptions): SqpSolution {
    const { program, solution } = this;
    for (let i = 0; i < start.length; i++) {
      solution.x[i] = Math.min(Math.max(start[i], program.lower[i]), program.upper[i]);
    }
    if (options.activeSet) solution.activeSet.set(options.activeSet);
    else solution.activeSet.fill(0);
    solution.multipliers.fill(0);
    solution.conflict = [];
    solution.iterations = 0;
    const takesFirstStep = program.isQuadratic || options.solveStep !== undefined;
    solution.status = (takesFirstStep ? this.leap(options) : undefined) ?? this.iterate(options);
    return solution;
  }

  /** One step without a line search. It has a status only if that settles the program. */
  private leap(options: SqpOptions): SqpStatus | undefined {
    const { program, model, solution } = this;
    if (!this.begin(options.solveStep !== undefined)) return 'not-finite';
    const step = this.solveModel(options);
    if (step.status === 'infeasible' && program.isQuadratic) {
      const elastic = options.soften ? this.elasticStep(options) : null;
      if (elastic) solution.x.set(this.moved(elastic.step, 1));
      return 'infeasible';
    }
    if (step.status !== 'solved') return undefined;
    solution.x.set(this.moved(step.x, 1));
    return program.isQuadratic && model.hessian.isFresh ? 'solved' : undefined;
  }

  private iterate(options: SqpOptions): SqpStatus {
    const { program, model, solution, settings, step } = this;
    if (!this.begin(true)) return 'not-finite';
    this.penalties.fill(0);
    let [noisySteps, futileSteps] = [0, 0];
    while (solution.iterations < options.maxIterations) {
      options.interrupt?.();
      const proposal = this.solveModel(options);
      if (proposal.status === 'infeasible') {
        const share = this.restore(options);
        if (share > settings.futileShare) futileSteps++;
        if (share === Infinity || futileSteps >= settings.futileSteps) return 'infeasible';
        continue;
      }
      if (proposal.status === 'not-finite') return 'not-finite';
      if (proposal.status === 'solved') {
        step.set(proposal.x);
        const scale = program.costScale;
        const energy = model.hessian.energy(step);
        const gap = model.gap(solution);
        if (energy <= options.tolerance ** 2 * scale && gap <= pow(options.tolerance, 1.5) * scale)
          return 'solved';
        if (energy + gap < settings.noise * scale && ++noisySteps > settings.noisySteps) return 'stalled';
        if (this.descend(options, settings.noise * scale)) {
          this.learn(energy > settings.staleCurvature * scale);
          continue;
        }
      }
      const hadNothingToForget = model.hessian.isFresh;
      this.begin(true);
      if (hadNothingToForget || ++futileSteps >= settings.futileSteps) return 'stalled';
    }
    return 'iteration-limit';
  }

  /** Builds the model at the current point from the program alone. */
  private begin(withCost: boolean): boolean {
    const { program, model, solution } = this;
    if (!program.evaluate(solution.x, withCost) || !program.differentiate()) return false;
    model.hessian.reset();
    model.centreAt(solution.x);
    return true;
  }

  private solveModel(options: SqpOptions): QpSolution {
    const { solution } = this;
    const step = this.model.solve(solution.activeSet, options);
    solution.iterations++;
    solution.conflict = step.conflict;
    if (step.status === 'solved') {
      solution.activeSet.set(step.activeSet);
      solution.multipliers.set(step.multipliers);
    }
    return step;
  }

  /** Searches along `step`, and leaves the point it accepts in `trial`. */
  private descend(options: SqpOptions, noise: number): boolean {
    const { program, model, settings, penalties, rowMultipliers, step } = this;
    for (let i = 0; i < penalties.length; i++) {
      const needed = 1.5 * Math.abs(rowMultipliers[i]);
      penalties[i] = Math.max(needed, (penalties[i] + needed) / 2);
    }
    const penalty = (): number => this.sumOverViolations(penalties, 1);
    const start = program.cost + penalty();
    const slope = Math.min(dotVectors(model.qp.g, step) - penalty(), 0);
    const riseAt = (direction: Float64Array, length: number): number =>
      program.evaluate(this.moved(direction, length), true) ? program.cost + penalty() - start : Infinity;
    const accepts = (rise: number, length: number): boolean =>
      rise <= settings.sufficientDecrease * length * slope + noise && program.differentiate();

    for (let length = 1; length >= settings.shortestStep;) {
      options.interrupt?.();
      const rise = riseAt(step, length);
      if (accepts(rise, length)) return true;
      if (length === 1 && rise < Infinity && penalty() > 0 && !options.solveStep) {
        const corrected = model.correct(step, this.solution.activeSet, options.interrupt);
        if (corrected && accepts(riseAt(corrected, 1), 1)) return true;
      }
      const parabolaMinimum = (-slope * length) / (2 * (rise - slope * length));
      length *= parabolaMinimum > 0.1 ? Math.min(parabolaMinimum, 0.5) : 0.1;
    }
    return false;
  }

  /** Moves to `trial`, and brings the model along. */
  private learn(rereadCurvature: boolean): void {
    const { program, model, step, trial, change, rowMultipliers } = this;
    const { x } = this.solution;
    for (let i = 0; i < x.length; i++) {
      step[i] = trial[i] - x[i];
      change[i] = program.gradient[i] - model.qp.g[i];
    }
    addTransposeProduct(change, program.jacobian, rowMultipliers);
    addTransposeProduct(change, model.jacobian, rowMultipliers, -1);
    if (rereadCurvature) model.hessian.rebase();
    model.hessian.learn(step, change);
    x.set(trial);
    model.centreAt(x);
  }

  /** Steps toward feasibility. Returns the share of the violation that is left, or infinity for no step. */
  private restore(options: SqpOptions): number {
    const { program, settings } = this;
    const elastic = this.elasticStep(options);
    if (!elastic) return Infinity;
    const before = this.sumOverViolations(elastic.prices, 2);
    let share = Infinity;
    for (let length = 1; share === Infinity && length >= settings.shortestStep; length /= 4) {
      options.interrupt?.();
      if (!program.evaluate(this.moved(elastic.step, length), true)) continue;
      const left = this.sumOverViolations(elastic.prices, 2) / before;
      if (!(left < 1 && program.differentiate())) continue;
      share = left;
      this.solution.x.set(this.trial);
    }
    this.begin(true);
    return share;
  }

  private elasticStep({ interrupt }: SqpOptions): ElasticStep | null {
    if (this.program.softRows === 0) return null;
    return elasticStep(this.model.qp, this.program.softRows, this.settings.elasticWeight, { interrupt });
  }

  private sumOverViolations(prices: Float64Array, power: 1 | 2): number {
    const { rows, rowLower, rowUpper } = this.program;
    let total = 0;
    for (let i = 0; i < prices.length; i++) {
      total += prices[i] * pow(Math.max(0, rowLower[i] - rows[i], rows[i] - rowUpper[i]), power);
    }
    return total;
  }

  /** Sets `trial`. A step that reaches a bound lands on it exactly. */
  private moved(step: Float64Array, length: number): Float64Array {
    const { trial } = this;
    const { lower, upper } = this.program;
    const { x } = this.solution;
    for (let i = 0; i < x.length; i++) {
      const move = length * step[i];
      trial[i] = move <= lower[i] - x[i] ? lower[i] : move >= upper[i] - x[i] ? upper[i] : x[i] + move;
    }
    return trial;
  }
}
