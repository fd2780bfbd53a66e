import { type SymbolicMatrix, Tape } from '#expression';
import { addProduct, addTo, type Matrix, matrix, scale, zeros } from '#linalg';
import type { CompiledProblem, Model } from '#problem';

import { discretizeDynamics, discretizeNoise, type Dynamics } from '../discretization/index.js';
import type { DesignPoint } from '../inner/inner-problem.js';
import { linearize, substepsFor } from '../plant/linearization.js';
import { fittedSensors } from '../plant/sensors.js';
import type { Conditions } from './conditions.js';
import { Gaussian } from './gaussian.js';

const MOST_SUBSTEPS = 4096;

/** Where each Runge-Kutta stage is taken, and its weight. */
const STAGE_TIMES = [0, 0.5, 0.5, 1];
const STAGE_WEIGHTS = [1 / 6, 1 / 3, 1 / 3, 1 / 6];

/** The plant as its equations say, with its noise and the sensors that are fitted. */
export class TruePlant {
  readonly state: Float64Array;
  /** What the fitted sensors last read. */
  readonly measured: Float64Array;
  private readonly dynamics: Tape;
  private readonly outputs: Tape;
  private readonly sensors: readonly number[];
  private readonly priorNoise: Gaussian;
  private readonly processNoise: Gaussian;
  private readonly sensorNoise: Gaussian;
  /** For linear equations under `zoh`: the exact step, whose `B` has the constant term as a last column. */
  private readonly exact: Dynamics | null;
  private readonly substeps: number;
  private readonly start: Float64Array;
  private readonly forcing: Float64Array;
  private readonly noise: Float64Array;

  constructor(
    private readonly problem: CompiledProblem,
    private readonly model: Model,
    private readonly point: DesignPoint,
    private readonly conditions: Conditions,
  ) {
    const { discretization, noiseKind, outputCount } = problem;
    const { W, V, prior, anchor } = conditions;
    const [n, m] = [anchor.state.length, anchor.input.length];
    this.sensors = fittedSensors(problem, point);
    [this.dynamics, this.outputs] = [this.compile(model.dynamics), this.compile(model.outputs)];
    [this.state, this.start] = [new Float64Array(n), new Float64Array(n)];
    [this.measured, this.noise] = [new Float64Array(this.sensors.length), new Float64Array(outputCount)];
    this.forcing = new Float64Array(m + 1).fill(1);

    const atAnchor = (f: SymbolicMatrix): Matrix =>
      matrix(f.rows, f.cols, run(this.compile(f), anchor.state, anchor.input));
    const linear = discretization === 'zoh' ? linearize(problem, model) : null;
    const A = linear ? atAnchor(linear.A) : zeros(n);
    this.exact = linear?.forcing
      ? discretizeDynamics({ A, B: atAnchor(linear.forcing) }, model.dt!, 'zoh')
      : null;
    this.substeps = linear && !this.exact ? substepsFor(A, model.dt!, MOST_SUBSTEPS) : 1;

    const isDensity = noiseKind === 'spectral-density';
    this.priorNoise = new Gaussian(prior.covariance);
    this.processNoise = new Gaussian(isDensity ? discretizeNoise(A, W, model.dt!, discretization).W : W);
    this.sensorNoise = new Gaussian(isDensity ? scale(1 / model.dt!, V) : V);
  }

  reset(normal: () => number): void {
    this.state.set(this.conditions.prior.mean.data);
    this.priorNoise.addDraw(this.state, normal);
  }

  /** A state that leaves the model's domain becomes NaN. */
  advance(input: Float64Array, normal: () => number): void {
    const { state, exact, dynamics } = this;
    const { discretization } = this.problem;
    if (exact) {
      this.start.set(state);
      this.forcing.set(input);
      addProduct(addProduct(state.fill(0), exact.A, this.start), exact.B, this.forcing);
    } else if (discretization === null) {
      state.set(run(dynamics, state, input));
    } else if (discretization === 'euler') {
      addTo(state, run(dynamics, state, input), this.model.dt!);
    } else {
      for (let i = 0; i < this.substeps; i++) this.rungeKutta(input, this.model.dt! / this.substeps);
    }
    this.processNoise.addDraw(state, normal);
  }

  /** Every output gets its noise, so a sensor's is the same whichever others are fitted. */
  measure(input: Float64Array, normal: () => number): Float64Array {
    this.sensorNoise.addDraw(this.noise.fill(0), normal);
    this.read(this.state, input);
    this.sensors.forEach((sensor, i) => (this.measured[i] += this.noise[sensor]));
    return this.measured;
  }

  /** What the fitted sensors would read without noise. */
  read(state: Float64Array, input: Float64Array): Float64Array {
    const values = run(this.outputs, state, input);
    this.sensors.forEach(
      (sensor, i) => (this.measured[i] = values[sensor] * (this.point.sensorGains?.[i] ?? 1)),
    );
    return this.measured;
  }

  private rungeKutta(input: Float64Array, h: number): void {
    const { state, start, dynamics } = this;
    const [, stage] = dynamics.inputs;
    const [rate] = dynamics.outputs;
    start.set(state);
    dynamics.inputs[2].set(input);
    for (let k = 0; k < STAGE_TIMES.length; k++) {
      stage.set(start);
      if (k > 0) addTo(stage, rate, STAGE_TIMES[k] * h);
      dynamics.run();
      addTo(state, rate, STAGE_WEIGHTS[k] * h);
    }
  }

  private compile(f: SymbolicMatrix): Tape {
    const { parameters, states, inputs } = this.problem;
    const tape = new Tape([parameters.variables, states.variables, inputs.variables], [f]);
    tape.inputs[0].set(this.point.design);
    return tape;
  }
}

function run(tape: Tape, state: Float64Array, input: Float64Array): Float64Array {
  tape.inputs[1].set(state);
  tape.inputs[2].set(input);
  tape.run();
  return tape.outputs[0];
}
