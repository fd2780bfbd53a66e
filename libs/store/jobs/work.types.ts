import type { Iterate, StartSummary, StopReason, Task } from '#codesign';

import type { JobEnding, Priority } from './job.types.js';

/** A work item that is free to be claimed, as the queue needs to know it. */
export interface Ticket {
  readonly item: string;
  readonly attempt: number;
  readonly priority: Priority;
  /** Whether it goes on with a running job, rather than begin one or gather the result of one that was stopped. */
  readonly begun: boolean;
  /** The index of its task, or null if the job's next step is due. */
  readonly task: number | null;
}

/** The right to write for a work item. It lapses when anyone else claims the item. */
export interface Lease {
  readonly item: string;
  readonly jobId: string;
  readonly tuner: string | null;
  readonly attempt: number;
  /** The reports stored so far, so that one sent twice is stored once. */
  readonly writes: number;
}

export interface StoredTask {
  readonly task: Task;
  readonly checkpoint: Uint8Array | null;
  readonly outcome: Uint8Array | null;
}

export interface Claim {
  readonly lease: Lease;
  readonly priority: Priority;
  readonly resolved: string;
  /** Null if the job's next step is due. */
  readonly task: StoredTask | null;
  /** Whether this claim began the job, which therefore has no tasks yet. */
  readonly first: boolean;
  readonly stop: StopReason | null;
  readonly secondsLeft: number;
  readonly waitedSeconds: number;
  /** Whether it was taken from a worker whose lease had lapsed. */
  readonly takenOver: boolean;
  /** Since the item last made progress. */
  readonly crashes: number;
  readonly takeovers: number;
  /** The version of the engine that began the job. */
  readonly engineVersion: string;
  /** The job that this one repeats, and its result as JSON. */
  readonly replay: { readonly of: string; readonly result: string | null } | null;
}

/** How far a task has come since the last report. */
export interface TaskAdvance {
  readonly index: number;
  readonly start: number | null;
  readonly iterates: Iterate[];
  checkpoint: Uint8Array | null;
  outcome: Uint8Array | null;
  summary: StartSummary | null;
  lastDuals: Uint8Array | null;
}

export type Sequel =
  /** The holder goes on with this task. Other new tasks become work items of their own. */
  | { readonly kind: 'continue'; readonly task: number }
  /** The holder has no more to do for its task. If its item is the job's last, it takes the next step. */
  | { readonly kind: 'leave' }
  | { readonly kind: 'end'; readonly ending: JobEnding };

/** All that the holder of a lease has done since its last report. It is stored whole or not at all. */
export interface Report {
  readonly created: readonly Task[];
  readonly advances: readonly TaskAdvance[];
  readonly sequel: Sequel;
}

export interface Receipt {
  /** Null once the item is done with. */
  readonly lease: Lease | null;
  readonly stop: StopReason | null;
}
