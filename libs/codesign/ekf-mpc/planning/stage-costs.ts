import { type SymbolicMatrix, ZERO } from '#expression';
import { addOuterProduct, addProduct, addTo, dot, dotVectors, type Matrix, rowViews, zeros } from '#linalg';

import type { Derivatives, Information } from '../filter/information.types.js';
import type { PlanData } from '../model/design-data.js';
import type { StepTapes } from '../model/step-tapes.js';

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

  private readonly data: PlanData;
  private readonly horizon: number;
  /** Most weights are, and a product with them is a fair share of a linearised step. */
  private readonly isDiagonal: boolean;

  constructor({ data, model }: StepTapes) {
    const { Q, R, N, terminal } = model.scenario.model.weights;
    const { horizon } = model.problem;
    [this.data, this.horizon] = [data, horizon];
    this.isDiagonal = [Q, R, terminal].every(isDiagonal) && N.entries.every((entry) => entry === ZERO);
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
    const slope = this.slopes[k];
    const weights = input ? data.weights : data.terminal;
    this.deviate(z, 0, mean, data.stateReference, Math.min(this.time + k, horizon), weights);
    if (input)
      this.deviate(z, mean.length, input, data.inputReference, Math.min(this.time + k, horizon - 1), weights);
    if (this.isDiagonal)
      for (let i = 0; i < weights.rows; i++) slope[i] = 2 * weights.data[i * (weights.rows + 1)] * z[i];
    else addProduct(slope.fill(0), weights, z, 2);
    this.control += dotVectors(z, slope) / 2;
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

  /** Writes `values` less a row of the reference into `z`, from `first` on. */
  private deviate(
    z: Float64Array,
    first: number,
    values: Float64Array,
    reference: Matrix,
    row: number,
    weights: Matrix,
  ): void {
    let terms = 0;
    for (let i = 0; i < values.length; i++) {
      z[first + i] = values[i] - reference.data[row * values.length + i];
      terms += weights.data[(first + i) * (weights.rows + 1)] * values[i] * values[i];
    }
    this.terms += terms;
  }
}

function isDiagonal({ cols, entries }: SymbolicMatrix): boolean {
  return entries.every((entry, at) => entry === ZERO || at % (cols + 1) === 0);
}
