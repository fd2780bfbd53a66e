import type { Job, JobError, JobResult, JobTask } from '#contract';

export type Priority = Job['priority'];

/** What the store needs to know of a document that has been checked and compiled. */
export interface CheckedDocument {
  readonly name: string | null;
  readonly labels: Record<string, string>;
  readonly task: JobTask;
  readonly timeLimitSeconds: number;
  readonly problemHash: string;
  readonly engineVersion: string;
  /** JSON, with every default filled in. */
  readonly resolved: string;
}

export interface SubmittedDocument {
  readonly bytes: Uint8Array;
  readonly mediaType: string;
}

export interface NewJob {
  readonly document: CheckedDocument;
  /** The text as sent. A job that the service made has none, and shows its resolved document instead. */
  readonly submitted?: SubmittedDocument;
  readonly priority: Priority;
  readonly actor: string;
  readonly keyId?: string | null;
  readonly tuner?: string;
  readonly replayOf?: string;
}

/** The grounds on which a submission may be turned away. */
export interface Admission {
  readonly idempotency?: { readonly key: string; readonly requestHash: string };
  /** The most jobs of this key that may be queued. */
  readonly maxWaiting?: number;
}

/** A job with its result as the JSON that was stored. To parse a large one would stall the event loop. */
export type StoredJob = Omit<Job, 'result'> & { readonly result: string | null };

/** A result as JSON, with those of its parts that the service acts on. */
export interface WrittenResult extends Pick<
  JobResult,
  'design' | 'cost' | 'baseline' | 'termination' | 'timing'
> {
  readonly json: string;
}

export type EndedJob = Omit<Job, 'result'> & { readonly result: WrittenResult | null };

export interface JobEnding {
  readonly status: 'succeeded' | 'failed' | 'cancelled';
  readonly result: WrittenResult | null;
  readonly error: JobError | null;
}
