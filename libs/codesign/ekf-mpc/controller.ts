import { copy, identity, type Matrix, zeros } from '#linalg';
import type { EkfMpcProblem, EkfMpcScenario } from '#problem';

import type { DesignPoint, Interrupt } from '../inner/inner-problem.js';
import { EkfStep } from './filter/ekf-step.js';
import type { Information } from './filter/information.types.js';
import { fittedSensors } from '../plant/sensors.js';
import { PlanModel } from './model/plan-model.js';
import { faultOf } from './plan-fault.js';
import type { Guess, Plan } from './plan.types.js';
import { interiorGuess, referenceGuess, regulatorGuess } from './planning/guesses.js';
import { solvePlan } from './solve-plan.js';
import type { PlanProgram } from './planning/plan-program.js';
import { Planner } from './planning/planner.js';
import { SETTINGS } from './settings.js';

/** A plan to start the next search from. The controller changes it in place. */
interface Intent extends Guess {
  readonly activeSet: Int8Array;
}

/** The loop that a design would run: an extended Kalman filter, and a new plan from its estimate at every step. */
export class RecedingHorizonController {
  readonly estimate: Float64Array;
  private readonly planner: Planner;
  private readonly filter: EkfStep;
  private readonly belief: Information;
  /** The belief that plans start from, which under `probing` has a covariance of its own. */
  private readonly start: Information;
  /** The first plan is the same in every run. Each later one starts from the one before, moved on a step. */
  private readonly first: Intent;
  private readonly intent: Intent;
  private readonly program: PlanProgram;
  private readonly guesses = [(): Guess => this.intent, regulatorGuess, interiorGuess];

  constructor(
    problem: EkfMpcProblem,
    scenario: EkfMpcScenario,
    point: DesignPoint,
    private readonly prior: { readonly mean: Matrix; readonly covariance: Matrix },
  ) {
    const model = PlanModel.of(problem, scenario);
    const planner = (this.planner = new Planner(model, fittedSensors(problem, point)));
    planner.load(point);
    this.filter = new EkfStep(planner.horizon.tapes);
    this.estimate = new Float64Array(model.n);
    this.belief = { mean: this.estimate, covariance: zeros(model.n) };
    this.start =
      scenario.probing === null
        ? this.belief
        : { mean: this.estimate, covariance: identity(model.n, scenario.probing) };
    let plan: Plan | undefined;
    faultOf(() => (plan = solvePlan(planner).plan));
    this.program = planner.pose(plan?.hasFeedback ?? false, plan);
    const activeSet = new Int8Array(this.program.firstRow + this.program.rows.length);
    if (plan) activeSet.set(this.program.activeSetOf(plan.multipliers));
    const { inputs, means } = plan ?? referenceGuess(planner);
    this.first = { inputs, means, activeSet };
    this.intent = { inputs: copy(inputs), means: copy(means), activeSet: activeSet.slice() };
  }

  reset(interrupt: Interrupt): void {
    this.planner.horizon.interrupt = interrupt;
    this.estimate.set(this.prior.mean.data);
    this.belief.covariance.data.set(this.prior.covariance.data);
    this.adopt(this.first, this.first.activeSet);
  }

  /**
   * Writes the input for this step, and says whether it comes from a feasible plan. If there is none, it comes
   * from the plan that breaks the constraints least, or failing that from the last plan.
   */
  act(time: number, input: Float64Array): boolean {
    let isFeasible = false;
    // The last plan may leave the model's domain from the new estimate, where another would not.
    for (const guess of this.guesses) if (!faultOf(() => (isFeasible = this.replan(time, guess)))) break;
    const { inputs, means, activeSet } = this.intent;
    const { firstBound, firstRow, softRows, horizon } = this.program;
    for (let i = 0; i < input.length; i++) input[i] = inputs.data[i];
    // The plan moves on by one stage, and repeats its last.
    inputs.data.copyWithin(0, inputs.cols);
    means.data.copyWithin(0, means.cols);
    activeSet.copyWithin(firstBound, firstBound + inputs.cols, firstBound + inputs.data.length);
    activeSet.copyWithin(firstRow, firstRow + horizon.constraints.count, firstRow + softRows);
    return isFeasible;
  }

  /** Takes in the outputs that were measured after `input` was applied. False if the filter has no value. */
  observe(input: Float64Array, outputs: Float64Array): boolean {
    if (faultOf(() => this.filter.evaluate(this.belief, input))) return false;
    this.filter.correct(outputs, this.belief);
    return true;
  }

  /** Throws a fault if the model has no value along the guess. */
  private replan(time: number, makeGuess: (planner: Planner) => Guess): boolean {
    const { planner, program, intent } = this;
    const { hasFeedback } = program;
    planner.horizon.begin(this.start, time);
    const guess = makeGuess(planner);
    planner.pose(hasFeedback, guess === intent ? intent : undefined);
    const { status, x, activeSet } = planner.optimize(program, program.variablesOf(guess), {
      activeSet: intent.activeSet,
      tolerance: SETTINGS.simulationTolerance,
      maxIterations: SETTINGS.simulationIterations,
      soften: true,
    });
    if (status === 'not-finite' || (hasFeedback && !program.evaluate(x, false))) throw program.lastFault();
    this.adopt(planner.horizon, activeSet);
    if (!hasFeedback) intent.inputs.data.set(x);
    if (status === 'solved' || status === 'infeasible') return status === 'solved';
    return program.satisfiesConstraints(SETTINGS.simulationTolerance);
  }

  private adopt({ inputs, means }: Guess, activeSet: Int8Array): void {
    this.intent.inputs.data.set(inputs.data);
    this.intent.means.data.set(means.data);
    this.intent.activeSet.set(activeSet);
  }
}
