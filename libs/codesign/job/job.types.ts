import type { Cost, Design, JobError, JobResult, Termination } from '#contract';

import type { Interrupt } from '../inner/inner-problem.js';

/** Why a job must end before its work is done. */
export type StopReason = 'cancelled' | 'time-limit';

/** A unit of work that any worker can run from the document and these fields alone. */
export interface Task {
  /** From 0, in the order in which the job created its tasks. */
  readonly index: number;
  readonly kind: 'plan' | 'start' | 'screen' | 'simulation';
  /** For a `start`, its number among the job's starts, from 0. Sensor subproblems are starts too. */
  readonly start: number | null;
  /** What the task is for, in a few words. */
  readonly purpose: string;
  /** Versioned, and opaque to the service, as are checkpoints, outcomes and duals. */
  readonly spec: Uint8Array;
}

export interface Iterate {
  readonly iteration: number;
  readonly design: Design;
  readonly cost: Cost;
  readonly gradient: Design;
  /** The projected gradient, scaled by the box, over the cost: what `search.tolerance` bounds. */
  readonly stationarity: number;
  /** The inner solves that this start has made so far. */
  readonly evaluations: number;
  /** The fitted sensors, from 1, and their relaxed gains, where the job selects sensors. */
  readonly sensors: { readonly selected: number[]; readonly gains?: number[] } | null;
  /** False for a relaxation, which is no candidate for the job's best design so far. */
  readonly buildable: boolean;
  /** Null once the start has used its budget for duals. */
  readonly duals: Uint8Array | null;
}

/** How a start ended. */
export interface StartSummary {
  readonly termination: Termination | 'failed';
  /** Null if no feasible point was found. */
  readonly end: { readonly iteration: number; readonly design: Design; readonly cost: Cost } | null;
  readonly error: JobError | null;
  readonly evaluations: number;
}

export interface TaskEnd {
  readonly outcome: Uint8Array;
  /** Null unless the task is a start. */
  readonly summary: StartSummary | null;
  /** The duals of the start's last iterate, if the budget had left them out. */
  readonly lastDuals: Uint8Array | null;
}

/** A task in progress. The caller owns the loop, and with it checkpoints, pauses and time limits. */
export interface TaskRun {
  readonly done: boolean;
  /** Does a little work. If `interrupt` throws, the run is left as it was before the call. */
  step(interrupt: Interrupt): Iterate | null;
  /** All that `openTask` needs to go on bit for bit. Store it with the iterates that led to it. */
  checkpoint(): Uint8Array;
  /** Ends the task without another solve. Give a reason if it is not `done`. */
  end(stop?: StopReason): TaskEnd;
}

/** The duals that `verifyResult` needs are those of the iterate named in `result.source`. */
export type NextStep =
  | { readonly status: 'tasks'; readonly tasks: Task[] }
  | { readonly status: 'result'; readonly result: JobResult }
  | { readonly status: 'failed'; readonly error: JobError };
