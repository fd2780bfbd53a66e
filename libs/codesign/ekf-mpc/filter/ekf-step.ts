import {
  addScaledInto,
  addTo,
  addTransposeProduct,
  allFinite,
  type Matrix,
  setBlock,
  symmetricProductInto,
  zeros,
} from '#linalg';

import type { StepTapes } from '../model/step-tapes.js';
import { notFinite, PlanFault } from '../plan-fault.js';
import { CovarianceUpdate, UpdateScratch } from './covariance-update.js';
import type { Derivatives, Information, StepAdjoint } from './information.types.js';

/** The extended Kalman filter's step at one point: the prediction, and the covariance after a measurement. */
export class EkfStep {
  readonly x: Float64Array;
  readonly u: Float64Array;
  readonly next: Float64Array;
  /** The outputs that are expected at `next`. */
  readonly outputs: Float64Array;
  /** `[F B]` */
  readonly jacobian: Matrix;
  readonly update: CovarianceUpdate;

  /** `index` is the step's number, for messages. */
  constructor(
    private readonly tapes: StepTapes,
    private readonly index = 0,
    scratch = new UpdateScratch(tapes.model.n, tapes.sensors.length),
  ) {
    const { n, m } = tapes.model;
    [this.x, this.u, this.next, this.outputs] = [n, m, n, tapes.sensors.length].map(
      (size) => zeros(size, 1).data,
    );
    this.jacobian = zeros(n, n + m);
    this.update = new CovarianceUpdate(n, tapes.sensors.length, scratch);
  }

  evaluate({ mean, covariance }: Information, input: Float64Array, withCovariance = true): void {
    const { update } = this;
    const { step, data } = this.tapes;
    this.x.set(mean);
    this.u.set(input);
    this.runTape();
    this.next.set(step.values.next.data);
    setBlock(this.jacobian, 0, 0, step.values.F);
    setBlock(this.jacobian, 0, mean.length, step.values.B);
    update.F.data.set(step.values.F.data);
    if (!withCovariance) return;
    this.outputs.set(step.values.outputs.data);
    update.H.data.set(step.values.H.data);
    update.Sigma.data.set(covariance.data);
    if (!update.run(data.W, data.V)) throw this.singularInnovation();
  }

  /** The filter's estimate after measuring `y`, which is overwritten. */
  correct(y: Float64Array, estimate: Information): void {
    addTo(y, this.outputs, -1);
    estimate.mean.set(this.next);
    addTransposeProduct(estimate.mean, this.update.gain, y);
    estimate.covariance.data.set(this.update.posterior.data);
  }

  pullBack({ after, before, input }: StepAdjoint, derivatives?: Derivatives): void {
    const { tapes, update } = this;
    const { step, model } = tapes;
    const { next, F, H } = step.weights;
    const [byF, byH] = [derivatives || model.varies.F ? F : null, derivatives || model.varies.H ? H : null];
    if (!byF) F.data.fill(0);
    if (!byH) H.data.fill(0);
    if (byF || byH) update.pullBack(after.covariance, before.covariance, byF, byH);
    next.data.set(after.mean);
    if (tapes.holder !== this) this.runTape();
    if (!step.reverse()) throw notFinite(step, this.index);
    before.mean.set(step.gradients[1]);
    addTo(input, step.gradients[2]);
    if (!derivatives) return;
    const { data } = derivatives;
    addTo(data.constants.data, step.gradients[0]);
    addScaledInto(data.W, data.W, 1, update.scratch.predictedCostate);
    symmetricProductInto(data.V, 'ABᵀ', update.scratch.gainCostate, update.gain, 1, 1);
    addScaledInto(derivatives.F, derivatives.F, 1, F);
    addScaledInto(derivatives.H, derivatives.H, 1, H);
  }

  private runTape(): void {
    const { step } = this.tapes;
    this.tapes.holder = this;
    step.inputs[1].set(this.x);
    step.inputs[2].set(this.u);
    if (!step.run()) throw notFinite(step, this.index);
  }

  private singularInnovation(): PlanFault {
    const step = this.index + 1;
    if (!allFinite(this.update.scratch.P)) {
      return new PlanFault(
        'not-finite',
        `The covariance overflows at step ${step}. Shorten dt or the horizon.`,
      );
    }
    return new PlanFault(
      'numerical',
      `The filter has no gain at step ${step}: H P H' + V is singular, so some output, or combination of ` +
        'outputs, is known exactly before it is measured. Make noise.V positive definite, or remove that output.',
    );
  }
}
