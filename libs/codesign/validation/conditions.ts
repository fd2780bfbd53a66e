import { allFinite, fromBlocks, isSemidefinite, type Matrix, rowViews, transpose } from '#linalg';
import type { CompiledProblem } from '#problem';

import { boundColumns, InputBounds } from '../plant/input-bounds.js';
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
  readonly bounds: InputBounds;
}

export function conditionsOf(problem: CompiledProblem, scenario: number, design: Float64Array): Conditions {
  const { model } = problem.scenarios[scenario];
  const { noise, prior, weights } = model;
  const targets =
    problem.kind === 'ekf-mpc'
      ? problem.scenarios[scenario].reference
      : problem.scenarios[scenario].model.operatingPoint;
  const tape = new MatrixTape([problem.parameters.variables], {
    ...noise,
    ...prior,
    ...weights,
    ...targets,
    ...boundColumns(problem.graph, model),
  });
  tape.inputs[0].set(design);
  tape.run();
  const { W, V, mean, covariance, Q, R, N, states, inputs } = tape.values;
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
    bounds: new InputBounds(model, tape.values),
  };
}

/** Why a design cannot be simulated. A steady-state solve reads neither the prior nor the input bounds. */
export function simulationObstacle(problem: CompiledProblem, design: Float64Array): string | null {
  for (const scenario of problem.scenarios.keys()) {
    const { prior, bounds } = conditionsOf(problem, scenario, design);
    if (!allFinite(prior.mean)) return 'prior.mean is not finite';
    if (!allFinite(prior.covariance) || !isSemidefinite(prior.covariance))
      return 'prior.covariance is not positive semidefinite';
    const crossed = bounds.lower.findIndex((limit, i) => !(limit <= bounds.upper[i]));
    if (crossed >= 0) return `no value of ${problem.inputs.names[crossed]} is within its bounds`;
  }
  return null;
}
