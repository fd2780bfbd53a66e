import { addOuterProduct, addProduct, addTo, dot, dotVectors, rowViews, zeros } from '#linalg';

import type { Derivatives, Information } from '../filter/information.types.js';
import type { PlanData } from '../model/design-data.js';

/** The cost's scale is at least this share of its terms, so that exact tracking does not chase rounding. */
const LEAST_SCALE = 1e-6;

/** The cost of a plan, step by step: z'[Q N; N' R]z + tr(QΣ), where z is the deviation from the reference. */
export class StageCosts {
  control = 0;
  estimation = 0;
  /** How far the reference has slid. */
  private time = 0;
  private terms = 0;
  /** For each step: z, and the cost's derivative by it. The last step has no input, and zeros in its place. */
  private readonly deviations: Float64Array[];
  private readonly slopes: Float64Array[];

  constructor(
    private readonly data: PlanData,
    private readonly horizon: number,
  ) {
    this.deviations = rowViews(zeros(horizon + 1, data.weights.rows));
    this.slopes = rowViews(zeros(horizon + 1, data.weights.rows));
  }

  get scale(): number {
    return Math.abs(this.control) + Math.abs(this.estimation) + LEAST_SCALE * this.terms;
  }

  reset(time: number): void {
    this.control = this.estimation = this.terms = 0;
    this.time = time;
  }

  /** `input` is null at the last step. */
  add(
    k: number,
    { mean, covariance }: Information,
    input: Float64Array | null,
    withCovariance: boolean,
  ): void {
    const { data, horizon } = this;
    const z = this.deviations[k];
    const n = mean.length;
    const weights = input ? data.weights : data.terminal;
    const stateAt = Math.min(this.time + k, horizon) * n;
    const inputAt = Math.min(this.time + k, horizon - 1) * (z.length - n) - n;
    for (let i = 0; i < weights.rows; i++) {
      const value = i < n ? mean[i] : input![i - n];
      z[i] = value - (i < n ? data.stateReference.data[stateAt + i] : data.inputReference.data[inputAt + i]);
      this.terms += weights.data[i * (weights.rows + 1)] * value * value;
    }
    this.control += dotVectors(z, addProduct(this.slopes[k].fill(0), weights, z, 2)) / 2;
    if (withCovariance) this.estimation += dot(input ? data.Q : data.terminal, covariance);
  }

  /** Adds the derivatives of step `k`'s cost to its costate and, before the last step, to its input's. */
  pullBack(k: number, costate: Information, input: Float64Array | null, withCovariance: boolean): void {
    const slope = this.slopes[k];
    addTo(costate.mean, slope);
    if (input) for (let i = 0; i < input.length; i++) input[i] += slope[costate.mean.length + i];
    if (withCovariance) addTo(costate.covariance.data, (input ? this.data.Q : this.data.terminal).data);
  }

  /** Adds the derivatives of the whole cost by the weights and the reference, which must not have slid. */
  differentiateByData(states: readonly Information[], { data }: Derivatives): void {
    const [n, m] = [data.stateReference.cols, data.inputReference.cols];
    states.forEach(({ covariance }, k) => {
      const [z, slope, isLast] = [this.deviations[k], this.slopes[k], k === this.horizon];
      addOuterProduct(isLast ? data.terminal : data.weights, z, z);
      addTo((isLast ? data.terminal : data.Q).data, covariance.data);
      for (let i = 0; i < n; i++) data.stateReference.data[k * n + i] -= slope[i];
      if (!isLast) for (let i = 0; i < m; i++) data.inputReference.data[k * m + i] -= slope[n + i];
    });
  }
}
