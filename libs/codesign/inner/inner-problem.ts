import type { Cost, ErrorCode, ScenarioDuals, ScenarioResult, VerificationCheck, Warning } from '#contract';

/** Called between the iterations of every solver. It throws to abandon the solve, and nothing may catch that. */
export type Interrupt = () => void;

/** Where an inner problem is solved: a design, and the sensors that are fitted. */
export interface DesignPoint {
  /** Every parameter's entries in the order declared, in the user's units. */
  readonly design: Float64Array;
  /** The outputs that are measured, from 0 and ascending, perhaps none. Absent means all of them. */
  readonly sensors?: readonly number[];
  /** A factor on each measured output, but not on its noise. Absent means 1. */
  readonly sensorGains?: Float64Array;
}

/** Why a design has no value. The message says what to change. */
export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
}

/** The weighted mean over the scenarios, with its derivatives. It holds no design cost. */
export interface InnerValue {
  readonly control: number;
  readonly estimation: number;
  /** The derivative of `control + estimation` by the design. */
  readonly gradient: Float64Array;
  /** The same by `sensorGains`; empty where the point has none. */
  readonly sensorGradient: Float64Array;
}

export interface InnerSuccess<Solution> extends InnerValue {
  readonly status: 'solved';
  readonly gradientKind: 'exact' | 'subgradient';
  /** An estimate of the value's relative error. The search does not chase gains below it. */
  readonly accuracy: number;
  /**
   * The primal and dual solution in its smallest form, never changed once returned. It is stored, so it is
   * a tree of plain objects, arrays, numbers, text, booleans, null, Float64Array and Matrix.
   */
  readonly solution: Solution;
}

export interface InnerFailure extends Failure {
  readonly status: 'failed';
}

export interface SolveRequest<Solution, Levels> {
  readonly point: DesignPoint;
  readonly levels: Levels;
  readonly interrupt: Interrupt;
  /** The solution at a nearby design with the same sensors. */
  readonly warmStart?: Solution;
  /** A solution at this very design with other sensors, whose sensor-free parts need no new solve. */
  readonly sameDesign?: Solution;
  /** Whether a person may read the failure. A line search will not, so it skips any costly diagnosis. */
  readonly explain: boolean;
}

/** A scenario's row of the result. The caller adds the design cost to its two inner costs. */
export type ScenarioReport = Omit<ScenarioResult, 'cost'> & {
  readonly cost: Pick<Cost, 'control' | 'estimation'>;
};

export interface InnerReport {
  readonly scenarios: ScenarioReport[];
  readonly warnings: Warning[];
  /** The weighted mean of the scenarios' estimation errors, for the sensor frontier. */
  readonly estimationError: number;
}

export interface InnerAudit extends InnerValue {
  readonly checks: VerificationCheck[];
}

/**
 * One kind of control and estimation problem, bound to a compiled document. Every method is a pure function
 * of its arguments, bit for bit, whatever was called before: that is what lets a start resume elsewhere.
 */
export interface InnerProblem<Solution = unknown, Levels = unknown> {
  /** Turns relative caps and γ into numbers, once per job. `Levels` is stored like a solution. */
  calibrate(interrupt: Interrupt): { readonly status: 'solved'; readonly levels: Levels } | InnerFailure;
  solve(request: SolveRequest<Solution, Levels>): InnerSuccess<Solution> | InnerFailure;
  /** Gains, plans and closed-loop figures. It must be quick, because a cancelled job waits for it. */
  report(point: DesignPoint, solution: Solution): InnerReport;
  /** Checks a stored solution against the problem, and derives its value afresh, without solving. */
  audit(point: DesignPoint, solution: Solution): InnerAudit;
}

/** What a folder that implements an inner problem exports. */
export interface InnerKind<Problem, Solution = unknown, Levels = unknown> {
  create(problem: Problem): InnerProblem<Solution, Levels>;
  /** Needs no document, so stored duals can be read without compiling anything. */
  expandDuals(solution: Solution): ScenarioDuals[];
}
