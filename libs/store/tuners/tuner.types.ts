import type { Design, ParameterRange, Revision, TunerPolicy } from '#contract';

import type { CheckedDocument } from '../jobs/job.types.js';

/** What a revision's job is made from. It is stored as JSON if the revision must wait for its turn. */
export interface Draft {
  readonly version: 1;
  readonly document: CheckedDocument;
  /** The design that was in force when the document was made. */
  readonly from: Design | null;
  /** The bounds under this document's conditions. */
  readonly parameters: readonly ParameterRange[];
}

/** What an event is checked and compiled against. */
export interface TunerBase {
  /** The revision that gave the problem and the policy. */
  readonly definition: number;
  /** The resolved document, as JSON. */
  readonly problem: string;
  readonly policy: TunerPolicy;
  readonly design: Design | null;
}

/** Who asks for a revision, and how a repeat of the request is known. */
export interface RevisionRequest {
  readonly tuner: string;
  readonly actor: string;
  readonly keyId: string | null;
  /** `key` is a digest of the API key's id and the Idempotency-Key. */
  readonly idempotency?: { readonly key: string; readonly requestHash: string };
  /** A digest of a CloudEvent's source and id. */
  readonly eventKey?: string;
}

/** What became of a request. Nothing has changed unless it was accepted. */
export type RevisionReceipt =
  | { readonly status: 'accepted' | 'repeated'; readonly revision: Revision }
  | { readonly status: 'no-tuner' }
  | { readonly status: 'key-reused' }
  /** The event was checked against a problem that has since been replaced. */
  | { readonly status: 'redefined' }
  /** The revision to roll back to does not exist, or put no design in force. */
  | { readonly status: 'no-design'; readonly target: Revision | null };

export type Settlement = Pick<Revision, 'outcome' | 'design' | 'improvement' | 'error'>;

export interface PendingRevision {
  readonly revision: number;
  readonly cause: Revision['cause'];
  /** Null while it waits for its turn. */
  readonly job: string | null;
  /** How far into its burst it came, in revisions and in seconds. */
  readonly burstRevisions: number;
  readonly burstSeconds: number;
}

/** A tuner as it stands under its lock. */
export interface TunerState {
  readonly name: string;
  /** 0, as is `latest`, while the tuner is being created. */
  readonly definition: number;
  readonly latest: number;
  readonly problemHash: string | null;
  readonly policy: TunerPolicy;
  /** Whether the solve of the base problem has given a design, or still may. */
  readonly definitionStands: boolean;
  readonly design: Design | null;
  readonly running: { readonly job: string; readonly stopping: boolean } | null;
  /** Oldest first: at most a definition or a running event, and then one event. */
  readonly pending: readonly PendingRevision[];
}
