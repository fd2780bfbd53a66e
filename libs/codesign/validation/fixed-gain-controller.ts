import { addProduct, addTo, fromRows, type Matrix, scaleRowsAndColumns, select, zeros } from '#linalg';
import type { SteadyStateProblem } from '#problem';

import { discretizeDynamics, type Dynamics } from '../discretization/index.js';
import type { DesignPoint, ScenarioReport } from '../inner/inner-problem.js';
import { MatrixTape } from '../plant/matrix-tape.js';
import { fittedSensors } from '../plant/sensors.js';
import type { Conditions } from './conditions.js';
import type { TruePlant } from './true-plant.js';

/**
 * A steady-state design in deviations from its operating point: `u = K x̂`, and the one-step predictor
 * `x̂⁺ = A x̂ + B u + G (y − C x̂ − D u)` on the linearised plant. Without an estimation half it sees the state.
 */
export class FixedGainController {
  readonly estimate: Float64Array;
  private readonly step: Dynamics;
  private readonly C: Matrix;
  private readonly D: Matrix;
  private readonly K: Matrix;
  private readonly G: Matrix | null;
  private readonly outputsAtRest: Float64Array;
  private readonly deviation: Float64Array;
  private readonly effort: Float64Array;

  constructor(
    problem: SteadyStateProblem,
    scenario: number,
    point: DesignPoint,
    { control, estimation }: ScenarioReport,
    private readonly conditions: Conditions,
    plant: TruePlant,
  ) {
    const { linear, dt } = problem.scenarios[scenario].model;
    const { state, input } = conditions.anchor;
    const tape = new MatrixTape([problem.parameters.variables], linear);
    tape.inputs[0].set(point.design);
    tape.run();
    const sensors = fittedSensors(problem, point);
    const fitted = (M: Matrix): Matrix =>
      scaleRowsAndColumns(point.sensorGains ?? null, select(M, sensors, null), null);
    this.step = problem.discretization
      ? discretizeDynamics(tape.values, dt!, problem.discretization)
      : tape.values;
    [this.C, this.D] = [fitted(tape.values.C), fitted(tape.values.D)];
    this.K = control ? fromRows(control.gain) : zeros(input.length, state.length);
    this.G = estimation ? fromRows(estimation.gain) : null;
    this.estimate = this.G ? new Float64Array(state.length) : plant.state;
    this.outputsAtRest = plant.read(state, input).slice();
    [this.deviation, this.effort] = [new Float64Array(state.length), new Float64Array(input.length)];
  }

  reset(): void {
    if (this.G) this.estimate.set(this.conditions.prior.mean.data);
  }

  act(_time: number, input: Float64Array): boolean {
    const { anchor } = this.conditions;
    this.deviation.set(this.estimate);
    input.set(anchor.input);
    addProduct(input, this.K, addTo(this.deviation, anchor.state, -1));
    return true;
  }

  /** Takes the input as it was applied, and the outputs of the same step, which it overwrites. */
  observe(input: Float64Array, outputs: Float64Array): boolean {
    const { estimate, deviation, effort, step, G } = this;
    const { anchor } = this.conditions;
    if (!G) return true;
    effort.set(input);
    addTo(effort, anchor.input, -1);
    const innovation = addTo(outputs, this.outputsAtRest, -1);
    addProduct(addProduct(innovation, this.C, deviation, -1), this.D, effort, -1);
    estimate.set(anchor.state);
    addProduct(addProduct(addProduct(estimate, step.A, deviation), step.B, effort), G, innovation);
    return true;
  }
}
