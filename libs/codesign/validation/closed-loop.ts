import { addProduct, dotVectors, type Matrix } from '#linalg';
import type { CompiledProblem } from '#problem';

import { RecedingHorizonController } from '../ekf-mpc/index.js';
import type { DesignPoint, Interrupt, ScenarioReport } from '../inner/inner-problem.js';
import { type Conditions, conditionsOf } from './conditions.js';
import { FixedGainController } from './fixed-gain-controller.js';
import type { TraceLayout } from './traces.js';
import { TruePlant } from './true-plant.js';

/**
 * A run has diverged once a state or its estimate is this many times the largest of 1, the targets and its first
 * two states. That alone may be a matter of units, so a step must also cost this many times the design's own cost.
 */
const DIVERGENCE = 1e6;

export interface Run {
  readonly cost: number;
  readonly estimationError: number;
  readonly infeasibleSteps: number;
  readonly diverged: boolean;
}

interface Controller {
  readonly estimate: Float64Array;
  reset(interrupt: Interrupt): void;
  /** Writes the input, and says whether it comes from a feasible plan. */
  act(time: number, input: Float64Array): boolean;
  /** False if the filter has no value. */
  observe(input: Float64Array, outputs: Float64Array): boolean;
}

/** One design in one scenario: the true plant under the design's controller. */
export class ClosedLoop {
  private readonly conditions: Conditions;
  private readonly plant: TruePlant;
  private readonly controller: Controller;
  private readonly input: Float64Array;
  private readonly deviation: Float64Array;
  private readonly weighted: Float64Array;
  private readonly largestTarget: number;
  private readonly expectedCost: number;

  constructor(
    private readonly problem: CompiledProblem,
    scenario: number,
    point: DesignPoint,
    report: ScenarioReport,
  ) {
    const conditions = (this.conditions = conditionsOf(problem, scenario, point.design));
    this.plant = new TruePlant(problem, problem.scenarios[scenario].model, point, conditions);
    this.controller =
      problem.kind === 'ekf-mpc'
        ? new RecedingHorizonController(problem, problem.scenarios[scenario], point, conditions.prior)
        : new FixedGainController(problem, scenario, point, report, conditions, this.plant);
    this.input = new Float64Array(conditions.anchor.input.length);
    this.deviation = new Float64Array(conditions.weights.rows);
    this.weighted = new Float64Array(conditions.weights.rows);
    this.expectedCost = Math.abs(report.cost.control) + Math.abs(report.cost.estimation);
    this.largestTarget = Math.max(1, ...conditions.stateTargets.map(largest));
  }

  /** Writes the run's signals to `trace`, if one is given. */
  run(normal: () => number, interrupt: Interrupt, layout: TraceLayout, trace: Float64Array | null): Run {
    const { plant, controller, input, problem } = this;

    const { steps } = problem.validation!;
    let [cost, estimationError, infeasibleSteps, scale] = [0, 0, 0, this.largestTarget];
    const end = (diverged: boolean): Run => ({ cost, estimationError, infeasibleSteps, diverged });
    plant.reset(normal);
    controller.reset(interrupt);
    for (let time = 0; ; time++) {
      interrupt();
      const size = largest(plant.state);
      if (time < 2) scale = Math.max(scale, size);
      if (!Number.isFinite(size)) return end(true);
      if (!controller.act(time, input)) infeasibleSteps++;
      this.conditions.bounds.saturate(input);
      const error = this.squaredError();
      estimationError += error;
      const stepCost = this.stepCost(time);
      cost += stepCost;
      const isFar = !(Math.max(size, largest(controller.estimate)) <= DIVERGENCE * scale);
      const isCostly = stepCost + error > DIVERGENCE * this.expectedCost;
      if (!Number.isFinite(cost + estimationError) || (isFar && isCostly)) return end(true);
      if (trace) layout.record(trace, time, plant.state, input, error);
      if (time === steps - 1) return end(false);
      if (!this.advance(normal)) return end(true);
    }
  }

  /** The fixed predictor measures before the step. The extended filter measures after it, and then plans. */
  private advance(normal: () => number): boolean {
    const { plant, controller, input } = this;
    const measuresFirst = this.problem.kind === 'steady-state';
    if (!measuresFirst) plant.advance(input, normal);
    const outputs = plant.measure(input, normal);
    if (measuresFirst) plant.advance(input, normal);
    return controller.observe(input, outputs);
  }

  private stepCost(time: number): number {
    const { deviation, input } = this;
    const { state } = this.plant;
    const { stateTargets, inputTargets, weights } = this.conditions;
    const stateTarget = stateTargets[Math.min(time, stateTargets.length - 1)];
    const inputTarget = inputTargets[Math.min(time, inputTargets.length - 1)];
    for (let i = 0; i < state.length; i++) deviation[i] = state[i] - stateTarget[i];
    for (let i = 0; i < input.length; i++) deviation[state.length + i] = input[i] - inputTarget[i];
    return this.quadraticForm(weights);
  }

  private squaredError(): number {
    const { state } = this.plant;
    for (let i = 0; i < state.length; i++) this.deviation[i] = state[i] - this.controller.estimate[i];
    this.deviation.fill(0, state.length);
    return this.quadraticForm(this.conditions.Q);
  }

  private quadraticForm(weights: Matrix): number {
    return dotVectors(this.deviation, addProduct(this.weighted.fill(0), weights, this.deviation));
  }
}

/** NaN if any entry is. */
function largest(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}
