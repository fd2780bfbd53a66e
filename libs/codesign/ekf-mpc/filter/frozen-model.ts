// `linearization: affine` and `linear`: the filter's step 𝓕, linearised once at the first state X₀ and zero input.
//   affine:  X⁺ = 𝓕(X₀, 0) + 𝒜 (X − X₀) + ℬ u          linear:  X⁺ = 𝒜 X + ℬ u
// 𝒜 has n⁴/4 entries and is never formed. It acts through the step's tangent, and 𝒜' through its adjoint.
import { addProduct, addScaledInto, addTo, type Matrix, subtract } from '#linalg';

import type { StepTapes } from '../model/step-tapes.js';
import { notFinite } from '../plan-fault.js';
import { type CovarianceDirection, covarianceTangent, pullBackTangent } from './covariance-tangent.js';
import { EkfStep } from './ekf-step.js';
import type { Derivatives, Information, PlanningModel, StepAdjoint } from './information.types.js';

export class FrozenModel implements PlanningModel {
  private readonly step: EkfStep;
  private readonly noInput: Float64Array;
  /** The state's and the input's deviation, one after the other. */
  private readonly deviation: Float64Array;

  constructor(
    private readonly tapes: StepTapes,
    private readonly isAffine: boolean,
  ) {
    const { n, m } = tapes.model;
    this.step = new EkfStep(tapes);
    this.noInput = new Float64Array(m);
    this.deviation = new Float64Array(n + m);
  }

  begin(start: Information): void {
    this.step.evaluate(start, this.noInput);
  }

  advance(
    _k: number,
    from: Information,
    input: Float64Array,
    to: Information,
    withCovariance: boolean,
  ): void {
    const { step } = this;
    if (this.isAffine) to.mean.set(step.next);
    else to.mean.fill(0);
    addProduct(to.mean, step.jacobian, this.deviate(from.mean, input));
    if (!withCovariance) return;
    const change = covarianceTangent(step.update, this.direction(this.covarianceDeviation(from)));
    addScaledInto(to.covariance, change, this.isAffine ? 1 : 0, step.update.posterior);
  }

  /** 𝒜 δX + ℬ δu: the response to a change of the plan, which is the same in both models. */
  respond({ mean, covariance }: Information, input: Float64Array): Information {
    const { step, deviation } = this;
    deviation.set(mean);
    deviation.set(input, mean.length);
    return {
      mean: addProduct(new Float64Array(mean.length), step.jacobian, deviation),
      covariance: covarianceTangent(step.update, this.direction(covariance)),
    };
  }

  jacobian(): Matrix {
    return this.step.jacobian;
  }

  pullBack(
    _k: number,
    from: Information,
    input: Float64Array,
    adjoint: StepAdjoint,
    derivatives?: Derivatives,
  ): void {
    this.step.pullBack(adjoint, this.isAffine ? derivatives : undefined);
    if (derivatives) this.pullBackLinearization(from, input, adjoint, derivatives);
  }

  /** Adds the derivatives of `costate · (𝒜 δX + ℬ u)` through 𝒜 and ℬ, which also depend on X₀. */
  private pullBackLinearization(
    from: Information,
    input: Float64Array,
    { after, before }: StepAdjoint,
    derivatives: Derivatives,
  ): void {
    const { update } = this.step;
    const tape = this.tapes.tangent;
    const { weights } = tape;
    const { data } = derivatives;
    this.deviate(from.mean, input);
    const direction = this.direction(this.covarianceDeviation(from));
    update.pullBack(after.covariance, before.covariance, weights.dF, weights.dH);
    const second = pullBackTangent(update, direction, after.covariance);
    weights.dNext.data.set(after.mean);
    weights.F.data.set(second.F.data);
    weights.H.data.set(second.H.data);
    if (!tape.reverse()) throw notFinite(tape, 0);
    addTo(data.constants.data, tape.gradients[0]);
    addTo(data.mean.data, tape.gradients[1]);
    addTo(data.covariance.data, second.Sigma.data);
    addTo(data.W.data, second.W.data);
    addTo(data.V.data, second.V.data);
    addTo(derivatives.F.data, second.F.data);
    addTo(derivatives.H.data, second.H.data);
  }

  private deviate(mean: Float64Array, input: Float64Array): Float64Array {
    const { deviation, step } = this;
    for (let i = 0; i < mean.length; i++) deviation[i] = this.isAffine ? mean[i] - step.x[i] : mean[i];
    deviation.set(input, mean.length);
    return deviation;
  }

  private covarianceDeviation({ covariance }: Information): Matrix {
    return this.isAffine ? subtract(covariance, this.step.update.Sigma) : covariance;
  }

  /** Runs the tangent tape along `deviation`. */
  private direction(dSigma: Matrix): CovarianceDirection {
    const { deviation, step } = this;
    const tape = this.tapes.tangent;
    const [, x, u, dx, du] = tape.inputs;
    x.set(step.x);
    u.set(step.u);
    dx.set(deviation.subarray(0, dx.length));
    du.set(deviation.subarray(dx.length));
    if (!tape.run()) throw notFinite(tape, 0);
    return { dSigma, dF: tape.values.dF, dH: tape.values.dH };
  }
}
