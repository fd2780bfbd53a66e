import type { Matrix } from '#linalg';

import type { StepTapes } from '../model/step-tapes.js';
import { UpdateScratch } from './covariance-update.js';
import { EkfStep } from './ekf-step.js';
import type { Derivatives, Information, PlanningModel, StepAdjoint } from './information.types.js';

/** `linearization: trajectory`: the filter's own step, taken afresh at every stage of the plan. */
export class TrajectoryModel implements PlanningModel {
  private readonly steps: EkfStep[];

  constructor(tapes: StepTapes) {
    const { n, problem } = tapes.model;
    const scratch = new UpdateScratch(n, tapes.sensors.length);
    this.steps = Array.from({ length: problem.horizon }, (_, k) => new EkfStep(tapes, k, scratch));
  }

  begin(): void {}

  advance(k: number, from: Information, input: Float64Array, to: Information, withCovariance: boolean): void {
    const step = this.steps[k];
    step.evaluate(from, input, withCovariance);
    to.mean.set(step.next);
    if (withCovariance) to.covariance.data.set(step.update.posterior.data);
  }

  jacobian(k: number): Matrix {
    return this.steps[k].jacobian;
  }

  pullBack(
    k: number,
    _from: Information,
    _input: Float64Array,
    adjoint: StepAdjoint,
    derivatives?: Derivatives,
  ): void {
    this.steps[k].pullBack(adjoint, derivatives);
  }
}
