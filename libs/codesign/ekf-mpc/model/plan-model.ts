import { dependsOn, directional, hasKinks, hoist, jacobian, substitute, SymbolicMatrix } from '#expression';
import type { EkfMpcProblem, EkfMpcScenario } from '#problem';

import { type DiscreteStep, discreteStep } from './discrete-step.js';

/** One step as the filter sees it. `outputs` and `H` are taken at `next`, under the input that led there. */
export type StepExpressions = Readonly<Record<'next' | 'F' | 'B' | 'outputs' | 'H', SymbolicMatrix>>;

export interface TangentExpressions extends Readonly<Record<'next' | 'F' | 'H', SymbolicMatrix>> {
  readonly dx: SymbolicMatrix;
  readonly du: SymbolicMatrix;
}

export interface ConstraintExpressions {
  /** Signed so that each row is at most zero, or zero. */
  readonly values: SymbolicMatrix;
  readonly byState: SymbolicMatrix;
  readonly byInput: SymbolicMatrix;
  /** The variables behind the covariance entries that are used, and their places in its upper triangle. */
  readonly covariance: SymbolicMatrix;
  readonly places: readonly (readonly [row: number, column: number])[];
  readonly areAffine: boolean;
}

const models = new WeakMap<EkfMpcScenario, PlanModel>();

/** A scenario's expressions for every design and choice of sensors. They are added to the graph only once. */
export class PlanModel {
  readonly n: number;
  readonly m: number;
  /** A variable for the gain on each output. */
  readonly gains: SymbolicMatrix;
  readonly plant: DiscreteStep;
  /** All that the step and the constraints need of the design, as variables and as expressions. */
  readonly constants: { readonly variables: SymbolicMatrix; readonly values: SymbolicMatrix };
  readonly step: StepExpressions;
  readonly constraints: ConstraintExpressions;
  /** Which Jacobians change with the state or the input. */
  readonly varies: Readonly<Record<'F' | 'B' | 'H', boolean>>;
  /** Whether the plan's cost can have kinks, as under a drag of `v*abs(v)`, whose slope moves the covariance. */
  readonly hasKinks: boolean;
  private tangentExpressions?: TangentExpressions;

  static of(problem: EkfMpcProblem, scenario: EkfMpcScenario): PlanModel {
    if (!models.has(scenario)) models.set(scenario, new PlanModel(problem, scenario));
    return models.get(scenario)!;
  }

  private constructor(
    readonly problem: EkfMpcProblem,
    readonly scenario: EkfMpcScenario,
  ) {
    const { graph, outputCount } = problem;
    const [x, u] = [problem.states.variables, problem.inputs.variables];
    [this.n, this.m] = [x.count, u.count];
    this.gains = SymbolicMatrix.variables(graph, 'sensor gain', outputCount);
    this.plant = discreteStep(problem, scenario);

    const measured = scenario.model.outputs.dotTimes(this.gains);
    const sensing = substitute([measured, jacobian(measured, x)], x, this.plant.next);
    const rows = SymbolicMatrix.build(graph, scenario.constraints.length, 1, (i) => {
      const { relation, value } = scenario.constraints[i];
      return relation === '>=' ? graph.neg(value) : value;
    });
    const { covariance, places } = covarianceEntries(problem, rows);
    const slopes = [x, u, covariance].map((variables) => jacobian(rows, variables));
    const varying = [x, u, covariance];
    const { expressions, ...constants } = hoist(
      graph,
      [this.plant.next, this.plant.F, this.plant.B, ...sensing, rows, slopes[0], slopes[1]],
      varying,
    );
    const [next, F, B, outputs, H, values, byState, byInput] = expressions;
    const changes = (f: SymbolicMatrix): boolean => varying.some((variables) => dependsOn(f, variables));
    this.constants = constants;
    this.step = { next, F, B, outputs, H };
    this.constraints = { values, byState, byInput, covariance, places, areAffine: !slopes.some(changes) };
    this.varies = { F: changes(F), B: changes(B), H: changes(H) };
    this.hasKinks = problem.linearization === 'trajectory' && [F, B, H].some(hasKinks);
  }

  /** Whether the plan affects the covariance. */
  get isCoupled(): boolean {
    return this.varies.F || this.varies.H;
  }

  get isLinear(): boolean {
    return !this.isCoupled && !this.varies.B;
  }

  /** The step's change as the state and the input move along `dx` and `du`. */
  get tangent(): TangentExpressions {
    if (!this.tangentExpressions) {
      const { graph, states, inputs } = this.problem;
      const { n, m, step } = this;
      const direction = SymbolicMatrix.variables(graph, 'direction', n + m);
      const point = SymbolicMatrix.build(graph, n + m, 1, (i) =>
        i < n ? states.variables.get(i) : inputs.variables.get(i - n),
      );
      const [next, F, H] = directional([step.next, step.F, step.H], point, direction);
      this.tangentExpressions = { next, F, H, dx: direction.slice(0, n), du: direction.slice(n, n + m) };
    }
    return this.tangentExpressions;
  }
}

function covarianceEntries(
  { graph, covariance: all }: EkfMpcProblem,
  rows: SymbolicMatrix,
): Pick<ConstraintExpressions, 'covariance' | 'places'> {
  if (!all || !dependsOn(rows, all)) return { covariance: SymbolicMatrix.zeros(graph, 0, 1), places: [] };
  const triangle: [number, number][] = [];
  for (let i = 0; i < all.rows; i++) for (let j = i; j < all.rows; j++) triangle.push([i, j]);
  const column = (places: [number, number][]): SymbolicMatrix =>
    SymbolicMatrix.build(graph, places.length, 1, (k) => all.get(...places[k]));
  const places = triangle.filter((place) => dependsOn(rows, column([place])));
  return { covariance: column(places), places };
}

/** The listed rows, and of those the listed columns. It adds nothing to the graph's work. */
export function pick(
  f: SymbolicMatrix,
  rows: readonly number[],
  columns?: readonly number[],
): SymbolicMatrix {
  const cols = columns?.length ?? f.cols;
  const entries = new Int32Array(rows.length * cols);
  rows.forEach((row, i) => {
    for (let j = 0; j < cols; j++) entries[i * cols + j] = f.get(row, columns?.[j] ?? j);
  });
  return new SymbolicMatrix(f.graph, rows.length, cols, entries);
}
