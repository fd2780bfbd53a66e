import { addProduct, identity, type Matrix, zeros } from '#linalg';
import type { EkfMpcProblem, EkfMpcScenario } from '#problem';

import type { DesignPoint, Interrupt } from '../inner/inner-problem.js';
import { EkfStep } from './filter/ekf-step.js';
import type { Information } from './filter/information.types.js';
import { fittedSensors } from '../plant/sensors.js';
import { PlanModel } from './model/plan-model.js';
import { faultOf } from './plan-fault.js';
import { referenceGuess } from './planning/guesses.js';
import { solvePlan } from './solve-plan.js';
import type { PlanProgram } from './planning/plan-program.js';
import { Planner } from './planning/planner.js';
import { SETTINGS } from './settings.js';

/** A plan in the solver's own terms. */
interface Intent {
  readonly variables: Float64Array;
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
    let guess = referenceGuess(planner);
    faultOf(() => (guess = solvePlan(planner).plan));
    const program = planner.pose(planner.isUnstable);
    const activeSet = new Int8Array(program.firstRow + program.rows.length);
    if (guess.multipliers) activeSet.set(program.activeSetOf(guess.multipliers));
    this.first = { variables: program.variablesOf(guess), activeSet };
    this.intent = { variables: this.first.variables.slice(), activeSet: activeSet.slice() };
  }

  reset(interrupt: Interrupt): void {
    this.planner.horizon.interrupt = interrupt;
    this.estimate.set(this.prior.mean.data);
    this.belief.covariance.data.set(this.prior.covariance.data);
    this.intent.variables.set(this.first.variables);
    this.intent.activeSet.set(this.first.activeSet);
  }

  /**
   * Writes the input for this step, and says whether it comes from a feasible plan. If there is none, it comes
   * from the plan that breaks the constraints least, or failing that from the last plan.
   */
  act(time: number, input: Float64Array): boolean {
    const { planner, intent } = this;
    const { horizon } = planner;
    let isFeasible = false;
    let program: PlanProgram | undefined;
    horizon.feedback = null;
    faultOf(() => {
      horizon.begin(this.start, time);
      program = planner.pose(planner.isUnstable);
      const { status, x, activeSet } = planner.optimize(program, intent.variables, {
        activeSet: intent.activeSet,
        tolerance: SETTINGS.simulationTolerance,
        soften: true,
      });
      isFeasible =
        status === 'solved' || (status !== 'infeasible' && status !== 'not-finite' && program.softRows === 0);
      if (status === 'not-finite') return;
      intent.variables.set(x);
      intent.activeSet.set(activeSet);
    });
    for (let i = 0; i < input.length; i++) input[i] = intent.variables[i];
    if (horizon.feedback) addProduct(input, horizon.feedback[0], this.estimate);
    if (program) this.moveOn(program);
    return isFeasible;
  }

  /** Takes in the outputs that were measured after `input` was applied. False if the filter has no value. */
  observe(input: Float64Array, outputs: Float64Array): boolean {
    if (faultOf(() => this.filter.evaluate(this.belief, input))) return false;
    this.filter.correct(outputs, this.belief);
    return true;
  }

  /** Drops the first stage, and repeats the last. */
  private moveOn({ firstBound, firstRow, softRows, horizon }: PlanProgram): void {
    const { variables, activeSet } = this.intent;
    const m = horizon.inputs.cols;
    variables.copyWithin(0, m);
    activeSet.copyWithin(firstBound, firstBound + m, firstBound + variables.length);
    activeSet.copyWithin(firstRow, firstRow + horizon.constraints.count, firstRow + softRows);
  }
}
