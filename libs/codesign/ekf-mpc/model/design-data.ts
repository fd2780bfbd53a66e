// The numbers that a design gives the planning problem, and the one reverse sweep that takes the derivatives
// by those numbers back to the design.
import { stackHorizontally, stackVertically, SymbolicMatrix } from '#expression';
import { addScaledInto, allFinite, isSemidefinite, type Matrix, zeros } from '#linalg';

import {
  type DiscreteDynamics,
  type DiscreteNoise,
  discretizeDynamics,
  discretizeNoise,
} from '../../discretization/index.js';
import type { DesignPoint } from '../../inner/inner-problem.js';
import { boundColumns, InputBounds } from '../../plant/input-bounds.js';
import { MatrixTape } from '../../plant/matrix-tape.js';
import { notFinite, PlanFault } from '../plan-fault.js';
import { pick, type PlanModel } from './plan-model.js';

/**
 * `W` and `V` are per step, and `V` covers the fitted sensors. `weights` is `[Q N; N' R]`. `covariance` is the
 * one to plan from, which under `probing` is not the prior's. A reference has one row for each step.
 */
type Datum =
  | 'constants'
  | 'W'
  | 'V'
  | 'mean'
  | 'covariance'
  | 'weights'
  | 'Q'
  | 'terminal'
  | 'stateReference'
  | 'inputReference'
  | 'inputMin'
  | 'inputMax';

export type PlanData = Readonly<Record<Datum, Matrix>>;

const SEMIDEFINITE = {
  W: 'noise.W',
  V: 'noise.V',
  covariance: 'prior.covariance',
  Q: 'weights.Q',
  terminal: 'weights.terminal',
  weights: "weights.R, or [Q N; N' R] with it,",
} as const;

const expressionsByModel = new WeakMap<PlanModel, Record<Datum, SymbolicMatrix>>();

export class DesignData {
  readonly values: PlanData;
  bounds: InputBounds;
  private readonly tape: MatrixTape<Datum>;
  /** Those of `SEMIDEFINITE` that a design can change. The rest were checked with the document. */
  private readonly unchecked: (keyof typeof SEMIDEFINITE)[];
  private continuousTape?: MatrixTape<'A' | 'forcing'>;
  private design: Float64Array = new Float64Array(0);
  private transition?: DiscreteDynamics;
  private noise?: DiscreteNoise;

  constructor(
    private readonly model: PlanModel,
    private readonly sensors: readonly number[],
  ) {
    const { problem, plant, n } = model;
    if (!expressionsByModel.has(model)) expressionsByModel.set(model, dataExpressions(model));
    const all = expressionsByModel.get(model)!;
    const expressions = { ...all, V: pick(all.V, sensors, sensors) };
    const exact = plant.exact ? [plant.exact.F, plant.exact.forcing] : [];
    this.tape = new MatrixTape([problem.parameters.variables, model.gains, ...exact], expressions);
    this.values = { ...this.tape.values, W: zeros(n) };
    this.bounds = new InputBounds(model.scenario.model, this.values);
    const names = Object.keys(SEMIDEFINITE) as (keyof typeof SEMIDEFINITE)[];
    this.unchecked = names.filter((name) => !expressions[name].isConstant());
  }

  load({ design, sensorGains }: DesignPoint): void {
    const { tape, values } = this;
    const { problem, plant, scenario } = this.model;
    const { dt } = scenario.model;
    this.design = design;
    tape.inputs[0].set(design);
    tape.inputs[1].fill(1);
    if (sensorGains) this.sensors.forEach((sensor, i) => (tape.inputs[1][sensor] = sensorGains[i]));
    if (plant.exact) {
      const { A, forcing } = this.continuous();
      this.transition = discretizeDynamics({ A, B: forcing }, dt!, 'zoh');
      if (!allFinite(this.transition.A)) {
        throw new PlanFault('not-finite', 'The plant grows beyond any number within one step. Shorten dt.');
      }
      tape.inputs[2].set(this.transition.A.data);
      tape.inputs[3].set(this.transition.B.data);
    }
    if (!tape.run()) throw notFinite(tape);
    for (const name of this.unchecked) {
      if (isSemidefinite(tape.values[name])) continue;
      const advice = "Change it, or narrow the parameters' bounds.";
      throw new PlanFault(
        'infeasible',
        `${SEMIDEFINITE[name]} is not positive semidefinite at this design. ${advice}`,
      );
    }
    if (problem.noiseKind === 'spectral-density') {
      const A = problem.discretization === 'zoh' ? this.continuous().A : values.W;
      this.noise = discretizeNoise(A, tape.values.W, dt!, problem.discretization);
    }
    values.W.data.set((this.noise ?? tape.values).W.data);
    this.bounds = new InputBounds(scenario.model, values);
  }

  /** The equations' own Jacobian at the prior, for the design that is loaded. */
  continuous(): Readonly<Record<'A' | 'forcing', Matrix>> {
    const { problem, plant } = this.model;
    const tape = (this.continuousTape ??= new MatrixTape([problem.parameters.variables], {
      A: plant.continuous.A,
      forcing: plant.continuous.forcing ?? pick(plant.continuous.A, []),
    }));
    tape.inputs[0].set(this.design);
    if (!tape.run()) throw notFinite(tape);
    return tape.values;
  }

  /** Zeroed matrices, one for each datum, in which to gather the derivatives that `gradient` reads. */
  clearDerivatives(): PlanData {
    for (const seeds of this.tape.seeds) seeds.fill(0);
    return this.tape.weights;
  }

  /** By the design and by the fitted sensors' gains. It uses up the derivatives. */
  gradient(): { design: Float64Array; gains: Float64Array } {
    const { tape, transition } = this;
    const byNoise = this.noise?.pullBack(tape.weights.W);
    if (byNoise) tape.weights.W.data.set(byNoise.W.data);
    if (!tape.reverseStrictly()) throw notFinite(tape);
    const design = tape.gradients[0].slice();
    if (transition || (byNoise && this.model.problem.discretization === 'zoh')) {
      const continuous = this.continuousTape!;
      const { A, forcing } = continuous.weights;
      const byPlant = transition?.pullBack({
        A: { ...A, data: tape.gradients[2] },
        B: { ...forcing, data: tape.gradients[3] },
      });
      A.data.set((byPlant ?? byNoise!).A.data);
      if (byPlant && byNoise) addScaledInto(A, A, 1, byNoise.A);
      if (byPlant) forcing.data.set(byPlant.B.data);
      if (!continuous.reverseStrictly()) throw notFinite(continuous);
      continuous.gradients[0].forEach((slope, i) => (design[i] += slope));
    }
    return { design, gains: Float64Array.from(this.sensors, (sensor) => tape.gradients[1][sensor]) };
  }
}

function dataExpressions({ problem, scenario, constants, n }: PlanModel): Record<Datum, SymbolicMatrix> {
  const { graph } = problem;
  const { noise, prior, weights, dt } = scenario.model;
  const { Q, R, N, terminal } = weights;

  return {
    constants: constants.values,
    W: noise.W,
    V: problem.noiseKind === 'spectral-density' ? noise.V.scale(1 / dt!) : noise.V,
    mean: prior.mean,
    covariance:
      scenario.probing === null
        ? prior.covariance
        : SymbolicMatrix.identity(graph, n).scale(scenario.probing),
    weights: stackVertically(graph, [
      stackHorizontally(graph, [Q, N]),
      stackHorizontally(graph, [N.transpose(), R]),
    ]),
    Q,
    terminal,
    stateReference: scenario.reference.states.transpose(),
    inputReference: scenario.reference.inputs.transpose(),
    ...boundColumns(graph, scenario.model),
  };
}
