import { addTo, type Matrix, rowViews, zeros } from '#linalg';

import { MatrixTape } from '../../plant/matrix-tape.js';
import type { Derivatives, Information, StepAdjoint } from '../filter/information.types.js';
import type { StepTapes } from '../model/step-tapes.js';
import { notFinite } from '../plan-fault.js';

/** The user's constraints along a plan. Stage `k` binds input `k` and the information state that it leads to. */
export class StageConstraints {
  readonly count: number;
  /** N × count, and for each the size of its terms in the state and the input. */
  readonly values: Matrix;
  readonly terms: Matrix;
  readonly byState: Matrix[];
  readonly byInput: Matrix[];
  private readonly stageValues: Float64Array[];
  private readonly tape: MatrixTape<'values' | 'byState' | 'byInput'>;

  constructor(private readonly tapes: StepTapes) {
    const { problem, constants, constraints, n, m } = tapes.model;
    const { values, byState, byInput, covariance } = constraints;
    const perStage = (cols: number): Matrix[] =>
      Array.from({ length: this.count > 0 ? problem.horizon : 0 }, () => zeros(this.count, cols));
    this.count = values.rows;
    [this.values, this.terms] = [zeros(problem.horizon, this.count), zeros(problem.horizon, this.count)];
    [this.byState, this.byInput] = [perStage(n), perStage(m)];
    this.stageValues = rowViews(this.values);
    this.tape = new MatrixTape(
      [constants.variables, problem.states.variables, problem.inputs.variables, covariance],
      { values, byState, byInput },
    );
  }

  evaluate(k: number, state: Information, input: Float64Array): void {
    const { values, byState, byInput } = this.run(k, state, input);
    const [n, m] = [state.mean.length, input.length];
    this.stageValues[k].set(values.data);
    this.byState[k].data.set(byState.data);
    this.byInput[k].data.set(byInput.data);
    for (let row = 0; row < this.count; row++) {
      let size = 0;
      for (let i = 0; i < n; i++) size += Math.abs(byState.data[row * n + i] * state.mean[i]);
      for (let i = 0; i < m; i++) size += Math.abs(byInput.data[row * m + i] * input[i]);
      this.terms.data[k * this.count + row] = size;
    }
  }

  /** Adds the derivatives of stage `k`'s rows, each times its entry of the N × count `multipliers`. */
  pullBack(
    k: number,
    state: Information,
    input: Float64Array,
    multipliers: Matrix,
    adjoint: StepAdjoint,
    derivatives?: Derivatives,
  ): void {
    const { tape, count } = this;
    const weights = multipliers.data.subarray(k * count, (k + 1) * count);
    if (weights.every((weight) => weight === 0)) return;
    this.run(k, state, input);
    tape.weights.values.data.set(weights);
    if (!tape.reverse()) throw notFinite(tape, k + 1);
    const [byConstants, byState, byInput, byCovariance] = tape.gradients;
    const { mean, covariance } = adjoint.after;
    if (derivatives) addTo(derivatives.data.constants.data, byConstants);
    addTo(mean, byState);
    addTo(adjoint.input, byInput);
    this.tapes.model.constraints.places.forEach(([i, j], entry) => {
      covariance.data[i * mean.length + j] += byCovariance[entry] / 2;
      covariance.data[j * mean.length + i] += byCovariance[entry] / 2;
    });
  }

  private run(k: number, { mean, covariance }: Information, input: Float64Array): typeof this.tape.values {
    const { tape, tapes } = this;
    tape.inputs[0].set(tapes.data.constants.data);
    tape.inputs[1].set(mean);
    tape.inputs[2].set(input);
    tapes.model.constraints.places.forEach(([i, j], entry) => {
      tape.inputs[3][entry] = covariance.data[i * mean.length + j];
    });
    if (!tape.run()) throw notFinite(tape, k + 1);
    return tape.values;
  }
}
