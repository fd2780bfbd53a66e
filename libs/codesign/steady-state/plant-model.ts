// From a design to the discrete-time matrices of one plant, and from their sensitivities back to the design.
import { type SymbolicMatrix, Tape } from '#expression';
import {
  add,
  allFinite,
  fromBlocks,
  isSemidefinite,
  type Matrix,
  matrix,
  maxAbs,
  scale,
  transpose,
  zeros,
} from '#linalg';
import type { LinearizedModel, SteadyStateProblem } from '#problem';

import {
  describeSpuriousGrowth,
  type DiscreteDynamics,
  type DiscreteNoise,
  discretizeDynamics,
  discretizeNoise,
} from '../discretization/index.js';
import type { InnerFailure } from '../inner/inner-problem.js';
import { failure } from './failures.js';

const NAMES = ['A', 'B', 'C', 'D', 'Q', 'R', 'N', 'W', 'V'] as const;

/** A mode that grows by this factor a step doubles in 35. */
const SPURIOUS_GROWTH = 1.02;

export type MatrixName = (typeof NAMES)[number];

/** x⁺ = Ax + Bu + w and y = Cx + Du + v, with every sensor. */
export type System = Readonly<Record<MatrixName, Matrix>>;

/** An absent matrix is a zero one. */
export type SystemSensitivities = Partial<Record<MatrixName, Matrix>>;

export interface EvaluatedPlant {
  readonly status: 'evaluated';
  readonly system: System;
  /** Says so if the discretisation makes a mode grow that does not in the plant. */
  describeDivergence(): string | null;
  /** The derivative by the design. It is valid until the model is evaluated again. */
  pullBack(sensitivities: SystemSensitivities): Float64Array | InnerFailure;
}

export function addSensitivities(
  first: SystemSensitivities,
  second: SystemSensitivities,
): SystemSensitivities {
  const sum = { ...first };
  for (const name of NAMES) {
    const term = second[name];
    if (term) sum[name] = sum[name] ? add(sum[name], term) : term;
  }
  return sum;
}

export class PlantModel {
  /** Only these go on the tape. The compiler has checked the others. */
  private readonly varying: MatrixName[];
  private readonly constants: Partial<System> = {};
  private readonly tape: Tape;
  private readonly symbolic: Record<MatrixName, SymbolicMatrix>;

  constructor(
    private readonly problem: SteadyStateProblem,
    private readonly model: LinearizedModel,
  ) {
    this.symbolic = { ...model.linear, ...model.weights, ...model.noise };
    this.varying = NAMES.filter((name) => {
      const { rows, cols } = this.symbolic[name];
      const values = this.symbolic[name].values();
      if (!values?.every(Number.isFinite)) return true;
      Object.assign(this.constants, { [name]: matrix(rows, cols, values) });
      return false;
    });
    this.tape = new Tape(
      [problem.parameters.variables],
      this.varying.map((name) => this.symbolic[name]),
    );
  }

  evaluate(design: Float64Array): EvaluatedPlant | InnerFailure {
    const { tape, varying } = this;
    tape.inputs[0].set(design);
    if (!tape.run()) return this.notFinite();
    const written = { ...this.constants } as Record<MatrixName, Matrix>;
    varying.forEach((name, k) => {
      written[name] = zeros(this.symbolic[name].rows, this.symbolic[name].cols);
      written[name].data.set(tape.outputs[k]);
    });
    const indefinite = this.findIndefinite(written);
    if (indefinite) {
      return failure(
        'infeasible',
        `${indefinite} is not positive semidefinite at this design. Narrow the bounds of the parameters in it.`,
      );
    }

    const { discretization, noiseKind } = this.problem;
    const dt = this.model.dt ?? 1;
    const dynamics = discretization && discretizeDynamics(written, dt, discretization);
    const noise =
      noiseKind === 'spectral-density' ? discretizeNoise(written.A, written.W, dt, discretization) : null;
    const system = {
      ...written,
      ...(dynamics && { A: dynamics.A, B: dynamics.B }),
      ...(noise && { W: noise.W, V: scale(1 / dt, written.V) }),
    };
    if ((dynamics || noise) && ![system.A, system.B, system.W, system.V].every(allFinite)) {
      return failure('not-finite', `The plant overflows within one step of dt = ${dt}. Shorten plant.dt.`);
    }
    return {
      status: 'evaluated',
      system,
      describeDivergence: () =>
        discretization === null || discretization === 'zoh'
          ? null
          : describeSpuriousGrowth(written.A, { discretization, dt, substeps: 1 }, SPURIOUS_GROWTH),
      pullBack: (seeds) => this.reverse(this.undiscretize(seeds, dynamics, noise)),
    };
  }

  private notFinite(): InnerFailure {
    const message = `The plant is not finite at this design: ${this.tape.explain()}.`;
    const inJacobian = this.varying.some(
      (name, k) => name in this.model.linear && !this.tape.outputs[k].every(Number.isFinite),
    );
    const advice =
      ' Check plant.operatingPoint, where the equations are linearised: it is zero unless given.';
    return failure(
      'not-finite',
      inJacobian && this.problem.resolved.plant.states ? message + advice : message,
    );
  }

  private varies(...names: MatrixName[]): boolean {
    return names.some((name) => this.varying.includes(name));
  }

  private findIndefinite(written: System): string | undefined {
    const name = (['Q', 'R', 'W', 'V'] as const).find(
      (name) => this.varies(name) && !isSemidefinite(written[name]),
    );
    if (name) return `${name === 'Q' || name === 'R' ? 'weights' : 'noise'}.${name}`;
    const { Q, R, N } = written;
    if (!this.varies('Q', 'R', 'N') || maxAbs(N) === 0) return undefined;
    return isSemidefinite(
      fromBlocks([
        [Q, N],
        [transpose(N), R],
      ]),
    )
      ? undefined
      : "The joint weight [Q N; N' R]";
  }

  private undiscretize(
    seeds: SystemSensitivities,
    dynamics: DiscreteDynamics | null,
    noise: DiscreteNoise | null,
  ): SystemSensitivities {
    let result = seeds;
    if (dynamics && this.varies('A', 'B')) {
      const { rows, cols } = dynamics.B;
      result = {
        ...result,
        ...dynamics.pullBack({ A: seeds.A ?? zeros(rows), B: seeds.B ?? zeros(rows, cols) }),
      };
    }
    if (noise && seeds.V) result = { ...result, V: scale(1 / (this.model.dt ?? 1), seeds.V) };
    if (noise && seeds.W && this.varies('A', 'W'))
      result = addSensitivities({ ...result, W: undefined }, noise.pullBack(seeds.W));
    return result;
  }

  private reverse(seeds: SystemSensitivities): Float64Array | InnerFailure {
    const { tape } = this;
    this.varying.forEach((name, k) => {
      const seed = seeds[name];
      if (seed) tape.seeds[k].set(seed.data);
      else tape.seeds[k].fill(0);
    });
    if (tape.reverseStrictly()) return tape.gradients[0].slice();
    return failure('not-finite', `The gradient is not finite at this design: ${tape.explain()}.`);
  }
}
