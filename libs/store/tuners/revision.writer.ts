import type { Revision, TunerPolicy } from '#contract';

import type { Session } from '../database.js';
import { Prisma } from '../generated/client.js';
import { toJson } from '../jobs/job.row.js';
import type { CheckedDocument } from '../jobs/job.types.js';
import { CHANNEL } from '../notification.hub.js';
import { notifyOfRevisions } from '../webhooks/outbox.js';
import { REVISION_COLUMNS, type RevisionRow, TOPICS, toRevision } from './revision.row.js';
import type { Draft, RevisionRequest, Settlement, TunerState } from './tuner.types.js';

interface NewRevision {
  readonly cause: Revision['cause'];
  readonly event?: Revision['event'];
  readonly rollbackOf?: number;
  /** Its own job, or for a rollback the one that gave the design. */
  readonly job?: string | null;
  /** Given instead of a job, if it must wait for its turn. */
  readonly draft?: Draft;
}

/** The statements that change a tuner, which must be locked in `transaction`. Each wakes whoever waits on it. */
export class RevisionWriter {
  private readonly name: string;
  private readonly next: number;

  constructor(
    private readonly transaction: Session,
    private readonly state: TunerState,
  ) {
    this.name = state.name;
    this.next = state.latest + 1;
  }

  /** Stores the base problem of the revision that is about to be appended. */
  async define({ resolved, problemHash }: CheckedDocument, policy: TunerPolicy): Promise<void> {
    await this.transaction.query`
      INSERT INTO tuner_definition (tuner, revision, problem, problem_hash, policy)
      VALUES (${this.name}, ${this.next}, ${resolved}, ${problemHash}, ${JSON.stringify(policy)})
      RETURNING pg_notify(${CHANNEL}, ${TOPICS.defined})`;
  }

  /** Adds the next revision, as pending. */
  async append(
    request: RevisionRequest,
    { cause, event = null, rollbackOf, job = null, draft }: NewRevision,
  ): Promise<Revision> {
    const { name, next, state } = this;
    const { actor, keyId, idempotency, eventKey = null } = request;
    const [row] = await this.transaction.query<RevisionRow>`
      WITH r AS (
        INSERT INTO tuner_revision (
          tuner, revision, cause, event, rollback_of, job_id, draft, created_by, key_id, idempotency_key,
          request_hash, event_key, created_at)
        VALUES (
          ${name}, ${next}, ${cause}::revision_cause, ${toJson(event)}, ${rollbackOf ?? null}, ${job}::uuid,
          ${toJson(draft ?? null)}, ${actor}, ${keyId}, ${idempotency?.key ?? null},
          ${idempotency?.requestHash ?? null}, ${eventKey}, clock_timestamp())
        RETURNING *
      ), moved AS (
        UPDATE tuner SET
          latest = r.revision,
          definition = CASE WHEN cause = 'definition' THEN r.revision ELSE definition END,
          running_job = CASE WHEN cause = 'rollback' THEN running_job ELSE coalesce(job_id, running_job) END,
          burst_from = CASE WHEN ${state.pending.length === 0} THEN r.revision ELSE burst_from END,
          updated_at = r.created_at
        FROM r WHERE name = ${name}
        RETURNING pg_notify(${CHANNEL}, ${TOPICS.tuner(name)})
      )
      SELECT ${REVISION_COLUMNS} FROM r`;
    return toRevision(row);
  }

  /** Gives a pending revision its outcome. Its job, if it is the one that `ended`, frees the tuner for the next. */
  async settle(
    revision: number,
    { outcome, design, improvement, error }: Settlement,
    ended: string | null = null,
  ): Promise<Revision> {
    const { name } = this;
    const [row] = await this.transaction.query<RevisionRow>`
      WITH r AS (
        UPDATE tuner_revision SET
          outcome = ${outcome}::revision_outcome, design = ${toJson(design)}, improvement = ${improvement}::float8,
          error = ${toJson(error)}, draft = NULL, settled_at = clock_timestamp()
        WHERE tuner = ${name} AND revision = ${revision}
        RETURNING *
      ), moved AS (
        UPDATE tuner SET
          in_force = CASE WHEN outcome = 'adopted' THEN r.revision ELSE in_force END,
          running_job = nullif(running_job, ${ended}::uuid),
          updated_at = settled_at
        FROM r WHERE name = ${name}
        RETURNING pg_notify(${CHANNEL}, ${TOPICS.tuner(name)}), pg_notify(${CHANNEL}, ${TOPICS.settled(name, revision)})
      ), notified AS (${notifyOfRevisions(Prisma.sql`SELECT tuner, revision FROM r WHERE outcome = 'adopted'`)})
      SELECT ${REVISION_COLUMNS} FROM r`;
    return toRevision(row);
  }

  /** What a waiting revision's job is to be made from. */
  async readDraft(revision: number): Promise<{ draft: Draft; actor: string; keyId: string | null }> {
    const [row] = await this.transaction.query<{ draft: string; actor: string; keyId: string | null }>`
      SELECT draft, created_by AS actor, key_id AS "keyId" FROM tuner_revision
      WHERE tuner = ${this.name} AND revision = ${revision}`;
    return { ...row, draft: JSON.parse(row.draft) };
  }

  /** Makes `job` the tuner's running job, and that of a revision which has been waiting. */
  async launch(revision: number, job: string): Promise<void> {
    const { name } = this;
    await this.transaction.query`
      WITH launched AS (
        UPDATE tuner_revision SET job_id = ${job}::uuid, draft = NULL WHERE tuner = ${name} AND revision = ${revision}
      )
      UPDATE tuner SET running_job = ${job}::uuid, updated_at = clock_timestamp() WHERE name = ${name}
      RETURNING pg_notify(${CHANNEL}, ${TOPICS.tuner(name)})`;
  }

  /** Records that the job of a superseded revision has ended. */
  async release(): Promise<void> {
    await this.transaction.query`UPDATE tuner SET running_job = NULL WHERE name = ${this.name}`;
  }
}
