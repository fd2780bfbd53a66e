import type { ProblemDocument, Warning } from '#contract';
import type { Graph, Scalar, SymbolicMatrix } from '#expression';

/** A named run of entries in the design, state or input vector. */
export interface Block {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
}

/** A vector of the graph's variables, and what the user calls them. */
export interface Variables {
  readonly blocks: readonly Block[];
  /** One per entry, as an expression would write it: `spring`, `omega(2)`. */
  readonly names: readonly string[];
  /** A column. */
  readonly variables: SymbolicMatrix;
}

/** Every array has one entry per scalar of the design. */
export interface Parameters extends Variables {
  readonly nominal: Float64Array;
  /** As declared. Infinite only under `task: evaluate`. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  /** Always inside the bounds and the box. */
  readonly at: Float64Array;
  /** Where the search may go: the bounds, narrowed around `at` by `search.maxStep`. */
  readonly box: { readonly min: Float64Array; readonly max: Float64Array };
}

/**
 * One scalar row of a constraint. It holds when `value <relation> 0`. A row with kinks, such as `max(a) <= 1`, is
 * several of these, one after the other, with a smooth piece each.
 */
export interface Constraint {
  /** Its place among the scalar rows as they were written, which the pieces of one row share. */
  readonly writtenRow: number;
  /** The user's text, which the rows of a vector constraint share. */
  readonly text: string;
  /** The text and, if it has several rows, which one this is. For messages. */
  readonly label: string;
  readonly relation: '<=' | '>=' | '==';
  /** Left minus right. */
  readonly value: Scalar;
}

/** A constraint on the plan: on the parameters and at least one of the three below. */
export interface PlanConstraint extends Constraint {
  readonly uses: { readonly states: boolean; readonly inputs: boolean; readonly covariance: boolean };
}

/**
 * The plant, noise and weights under one set of definitions, with n states, m inputs and p outputs.
 * All but `dynamics` and `outputs` depend on the parameters alone. Matrices have their full size, and those
 * that should be symmetric are so node for node. They are semidefinite at `at`,
 * but may not be elsewhere in the box.
 */
export interface Model {
  /** Null only for a discrete plant that gives none. */
  readonly dt: number | null;
  /** n × 1: the next state, or the derivative if the plant is continuous. Matrix plants have it too. */
  readonly dynamics: SymbolicMatrix;
  /** p × 1, in the parameters, states and inputs. */
  readonly outputs: SymbolicMatrix;
  /** As written: a spectral density is not yet converted. W is n × n and V is p × p. */
  readonly noise: { readonly W: SymbolicMatrix; readonly V: SymbolicMatrix };
  readonly prior: { readonly mean: SymbolicMatrix; readonly covariance: SymbolicMatrix };
  /** N is n × m. `terminal` is Q unless `ekf-mpc` is given another. */
  readonly weights: Readonly<Record<'Q' | 'R' | 'N' | 'terminal', SymbolicMatrix>>;
  /** One entry per input, null where it is unbounded. */
  readonly inputBounds: {
    readonly min: readonly (Scalar | null)[];
    readonly max: readonly (Scalar | null)[];
  };
}

export interface LinearizedModel extends Model {
  /** n × 1 and m × 1. */
  readonly operatingPoint: { readonly states: SymbolicMatrix; readonly inputs: SymbolicMatrix };
  /** The Jacobians at the operating point, before any discretisation. */
  readonly linear: Readonly<Record<'A' | 'B' | 'C' | 'D', SymbolicMatrix>>;
}

/** A 0/1 pattern, row by row. */
export type Mask = readonly (readonly boolean[])[];

export type GammaSquared =
  | { readonly kind: 'fixed'; readonly value: number }
  | { readonly kind: 'times-minimal'; readonly factor: number }
  | { readonly kind: 'minimal' };

export type EffortCap =
  | { readonly kind: 'fixed'; readonly value: number }
  | { readonly kind: 'fraction-of-nominal'; readonly fraction: number };

/** The options of the control or the estimation half. Absent ones are null. */
export interface Half {
  readonly norm: 'h2' | 'hinf';
  /** `auto` is already settled. */
  readonly route: 'riccati' | 'sdp';
  /** Present exactly when the norm is `hinf`. */
  readonly gammaSquared: GammaSquared | null;
  readonly effortCap: EffortCap | null;
  /** One entry per state, null where it is free. */
  readonly varianceCap: readonly (number | null)[] | null;
  /** n × n, symmetric, with a full diagonal. Derived from `gainMask` if only that was given. */
  readonly certificateMask: Mask | null;
  /** As the user wrote it: inputs × states for control, states × outputs for estimation. */
  readonly gainMask: Mask | null;
  readonly gainPenalty: {
    readonly kind: 'l1' | 'nuclear' | 'channels' | 'trace';
    readonly weight: number;
  } | null;
  /** The corners besides the base plant: the scenario's definitions with each vertex's `set` on top. */
  readonly vertices: readonly LinearizedModel[];
}

export interface Scenario {
  readonly name: string;
  /** The weights of all scenarios sum to 1. */
  readonly weight: number;
  readonly model: Model;
}

export interface SteadyStateScenario extends Scenario {
  readonly model: LinearizedModel;
  /** Null if the plant has no inputs. */
  readonly control: Half | null;
  /** Null if the plant has no outputs. */
  readonly estimation: Half | null;
}

export interface EkfMpcScenario extends Scenario {
  /** n × (horizon + 1) and m × horizon, in the parameters alone; zero where none is given. */
  readonly reference: { readonly states: SymbolicMatrix; readonly inputs: SymbolicMatrix };
  readonly constraints: readonly PlanConstraint[];
  readonly probing: number | null;
}

export interface SearchSettings {
  readonly starts: number;
  readonly seed: number;
  readonly maxIterations: number;
  readonly tolerance: number;
  readonly timeLimitSeconds: number;
}

export interface SensorSettings {
  readonly method: 'l1' | 'greedy' | 'exact';
  /** One per output. */
  readonly price: Float64Array;
  /** The number of outputs if none is given. */
  readonly atMost: number;
  readonly frontier: readonly number[];
}

export interface ValidationSettings {
  readonly trajectories: number;
  readonly steps: number;
  readonly seed: number;
}

interface ProblemBase {
  /** Plain JSON with every default filled in. It compiles to this same problem, bit for bit. */
  readonly resolved: ProblemDocument;
  readonly name: string | null;
  readonly labels: Readonly<Record<string, string>>;
  readonly task: 'optimize' | 'evaluate';
  readonly checkGradient: boolean;
  /** Holds every node below. All scenarios share it, and the same variables. */
  readonly graph: Graph;
  readonly parameters: Parameters;
  readonly states: Variables;
  readonly inputs: Variables;
  readonly outputCount: number;
  /** Null for a discrete plant. */
  readonly discretization: 'zoh' | 'rk4' | 'euler' | null;
  readonly noiseKind: 'per-step' | 'spectral-density';
  /** In the parameters alone, under the document's own definitions, as are the constraints. */
  readonly designCost: Scalar;
  readonly constraints: readonly Constraint[];
  readonly search: SearchSettings;
  readonly sensors: SensorSettings | null;
  readonly validation: ValidationSettings | null;
  readonly warnings: readonly Warning[];
}

export interface SteadyStateProblem extends ProblemBase {
  readonly kind: 'steady-state';
  readonly objective: 'separated' | 'closed-loop';
  /** At least one. */
  readonly scenarios: readonly SteadyStateScenario[];
}

export interface EkfMpcProblem extends ProblemBase {
  readonly kind: 'ekf-mpc';
  readonly horizon: number;
  readonly linearization: 'trajectory' | 'affine' | 'linear';
  readonly enforcePositiveCovariance: boolean;
  /** The n × n variables behind `covariance` in constraints; (i, j) and (j, i) are one. Null if unused. */
  readonly covariance: SymbolicMatrix | null;
  /** At least one. */
  readonly scenarios: readonly EkfMpcScenario[];
}

export type CompiledProblem = SteadyStateProblem | EkfMpcProblem;
