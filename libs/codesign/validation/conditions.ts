import { type SymbolicMatrix, ZERO } from '#expression';
import { fromBlocks, type Matrix, rowViews, transpose } from '#linalg';
import type { CompiledProblem } from '#problem';

import { MatrixTape } from '../plant/matrix-tape.js';

/** The numbers that a design gives a simulation, apart from the plant's equations. */
export interface Conditions {
  /** As written: a spectral density is not yet converted. */
  readonly W: Matrix;
  readonly V: Matrix;
  readonly prior: { readonly mean: Matrix; readonly covariance: Matrix };
  readonly Q: Matrix;
  /** `[Q N; N' R]` */
  readonly weights: Matrix;
  /** What costs are measured from at each step, the last being held: the reference, or the operating point. */
  readonly stateTargets: Float64Array[];
  readonly inputTargets: Float64Array[];
  /** Where the plant is linearised to convert its noise and to judge its stiffness. */
  readonly anchor: { readonly state: Float64Array; readonly input: Float64Array };
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function conditionsOf(problem: CompiledProblem, scenario: number, design: Float64Array): Conditions {
  const { noise, prior, weights, inputBounds } = problem.scenarios[scenario].model;
  const targets =
    problem.kind === 'ekf-mpc'
      ? problem.scenarios[scenario].reference
      : problem.scenarios[scenario].model.operatingPoint;
  const limits = (side: 'min' | 'max'): SymbolicMatrix => {
    let i = 0;
    return problem.inputs.variables.map(() => inputBounds[side][i++] ?? ZERO);
  };
  const tape = new MatrixTape([problem.parameters.variables], {
    ...noise,
    ...prior,
    ...weights,
    ...targets,
    min: limits('min'),
    max: limits('max'),
  });
  tape.inputs[0].set(design);
  tape.run();
  const { W, V, mean, covariance, Q, R, N, states, inputs, min, max } = tape.values;
  const [stateTargets, inputTargets] = [rowViews(transpose(states)), rowViews(transpose(inputs))];
  return {
    W,
    V,
    prior: { mean, covariance },
    Q,
    weights: fromBlocks([
      [Q, N],
      [transpose(N), R],
    ]),
    stateTargets,
    inputTargets,
    anchor: { state: problem.kind === 'ekf-mpc' ? mean.data : stateTargets[0], input: inputTargets[0] },
    lower: min.data.map((limit, i) => (inputBounds.min[i] === null ? -Infinity : limit)),
    upper: max.data.map((limit, i) => (inputBounds.max[i] === null ? Infinity : limit)),
  };
}
