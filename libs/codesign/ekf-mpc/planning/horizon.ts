// The two passes over a plan: information states forward, and costates backward. Each takes O(N n³).
import { addProduct, addTo, addTransposeProduct, type Matrix, rowViews, zeros } from '#linalg';

import type { Interrupt } from '../../inner/inner-problem.js';
import { FrozenModel } from '../filter/frozen-model.js';
import type { Derivatives, Information, PlanningModel, StepAdjoint } from '../filter/information.types.js';
import { TrajectoryModel } from '../filter/trajectory-model.js';
import type { StepTapes } from '../model/step-tapes.js';
import type { PlanMultipliers } from '../plan.types.js';
import { StageConstraints } from './stage-constraints.js';
import { StageCosts } from './stage-costs.js';

/** From this many states on, one stage takes long enough to be worth a look at the interrupt. */
const LARGE_PLANT = 48;

/** Sees each state, or costate, once it is complete, and may replace it. */
export type Observer = (k: number, information: Information) => void;

/** What a backward pass differentiates: the cost, or not, plus each constraint times its multiplier. */
export interface Lagrangian {
  readonly withCost: boolean;
  readonly multipliers?: PlanMultipliers;
  /** The stages that count, if not all. */
  readonly stages?: number;
  readonly derivatives?: Derivatives;
  readonly observer?: Observer;
}

export class Horizon {
  readonly length: number;
  readonly model: PlanningModel;
  readonly costs: StageCosts;
  readonly constraints: StageConstraints;
  readonly inputs: Matrix;
  readonly means: Matrix;
  readonly meanCostates: Matrix;
  readonly states: Information[];
  readonly costates: Information[];
  /** N × m: the last backward pass's derivative by the variables. */
  readonly gradient: Matrix;
  /** The plan's variables `v` give its inputs as `u = v + K x`, with these gains. Without them, `u = v`. */
  feedback: readonly Matrix[] | null = null;
  interrupt?: Interrupt;
  readonly stageInputs: Float64Array[];
  private readonly adjoints: StepAdjoint[];
  private time = 0;

  constructor(readonly tapes: StepTapes) {
    const { n, m, problem } = tapes.model;
    const N = (this.length = problem.horizon);
    const { linearization } = problem;
    this.model =
      linearization === 'trajectory'
        ? new TrajectoryModel(tapes)
        : new FrozenModel(tapes, linearization === 'affine');
    this.costs = new StageCosts(tapes);
    this.constraints = new StageConstraints(tapes);
    [this.inputs, this.gradient] = [zeros(N, m), zeros(N, m)];
    [this.means, this.meanCostates] = [zeros(N + 1, n), zeros(N + 1, n)];
    [this.states, this.costates] = [this.means, this.meanCostates].map((means) =>
      rowViews(means).map((mean) => ({ mean, covariance: zeros(n) })),
    );
    this.stageInputs = rowViews(this.inputs);
    this.adjoints = rowViews(this.gradient).map((input, k) => ({
      after: this.costates[k + 1],
      before: this.costates[k],
      input,
    }));
  }

  /** Sets the first state, and how many steps the reference has slid. */
  begin({ mean, covariance }: Information, time = 0): void {
    this.states[0].mean.set(mean);
    this.states[0].covariance.data.set(covariance.data);
    this.time = time;
    this.model.begin(this.states[0]);
  }

  rollOut(variables: Float64Array, withCovariance: boolean, observer?: Observer): void {
    const { length, states, costs, constraints, feedback } = this;
    this.inputs.data.set(variables);
    costs.reset(this.time);
    for (let k = 0; k < length; k++) {
      if (this.means.cols >= LARGE_PLANT) this.interrupt?.();
      const input = this.stageInputs[k];
      if (feedback) addProduct(input, feedback[k], states[k].mean);
      costs.add(k, states[k], input, withCovariance);
      this.model.advance(k, states[k], input, states[k + 1], withCovariance);
      observer?.(k + 1, states[k + 1]);
      if (constraints.count > 0) constraints.evaluate(k, states[k + 1], input);
    }
    costs.add(length, states[length], null, withCovariance);
  }

  /** Sets `costates` and `gradient` for the last roll-out. */
  sweep({ withCost, multipliers, stages = this.length, derivatives, observer }: Lagrangian): void {
    const { states, costates, costs, feedback } = this;
    const withCovariance = derivatives !== undefined || this.tapes.model.isCoupled;
    costates[stages].mean.fill(0);
    costates[stages].covariance.data.fill(0);
    if (withCost) costs.pullBack(stages, costates[stages], null, withCovariance);
    if (multipliers) this.gradient.data.set(multipliers.bounds.data);
    else this.gradient.data.fill(0);
    for (let k = stages - 1; k >= 0; k--) {
      if (this.means.cols >= LARGE_PLANT) this.interrupt?.();
      const adjoint = this.adjoints[k];
      const input = this.stageInputs[k];
      if (multipliers) {
        this.constraints.pullBack(k, states[k + 1], input, multipliers.constraints, adjoint, derivatives);
        const positivity = multipliers.positivity.at(k);
        if (positivity) addTo(adjoint.after.covariance.data, positivity.data, -1);
      }
      observer?.(k + 1, adjoint.after);
      this.model.pullBack(k, states[k], input, adjoint, derivatives);
      if (withCost) costs.pullBack(k, adjoint.before, adjoint.input, withCovariance);
      if (feedback) addTransposeProduct(adjoint.before.mean, feedback[k], adjoint.input);
    }
    observer?.(0, costates[0]);
  }
}
