import { Injectable } from '@nestjs/common';

import type { StopReason, Task } from '#codesign';

import { Database } from '../database.js';
import type { Task as TaskModel } from '../generated/client.js';
import { CHANNEL, NotificationHub } from '../notification.hub.js';
import { JobHooks } from './job.hooks.js';
import { TOPICS } from './job.row.js';
import { TICKET_COLUMNS } from './owed-work.repository.js';
import type { Claim, Lease, StoredTask, Ticket } from './work.types.js';

type TaskRow = Pick<TaskModel, 'index' | 'kind' | 'start' | 'purpose' | 'spec' | 'checkpoint'>;

type ClaimRow = Lease &
  Omit<Claim, 'lease' | 'task' | 'replay'> &
  (TaskRow | Record<keyof TaskRow, null>) & { replayOf: string | null; replayResult: string | null };

export interface Claimant {
  readonly actor: string;
  readonly engineVersion: string;
  readonly leaseSeconds: number;
}

/** Hands out, renews and takes back the leases on work items. Only the database's clock is used. */
@Injectable()
export class LeaseRepository {
  constructor(
    private readonly database: Database,
    private readonly hub: NotificationHub,
    private readonly hooks: JobHooks,
  ) {}

  /** Takes the item with all that is needed to work on it, or gives null if it is done or held. */
  async claim(item: string, { actor, engineVersion, leaseSeconds }: Claimant): Promise<Claim | null> {
    // Every writer locks the job before its items, so that none can deadlock with another.
    const [row] = await this.database.query<ClaimRow>`
      WITH locked AS (
        SELECT * FROM job WHERE id = (SELECT job_id FROM work_item WHERE id = ${item}::uuid) FOR NO KEY UPDATE
      ), claimed AS (
        UPDATE work_item SET
          attempt = attempt + 1,
          takeovers = takeovers + (lease_until IS NOT NULL)::int,
          owed_since = coalesce(lease_until, owed_since),
          lease_until = clock_timestamp() + make_interval(secs => ${leaseSeconds})
        WHERE id = ${item}::uuid AND job_id = (SELECT id FROM locked)
          AND (lease_until IS NULL OR lease_until < clock_timestamp())
          -- A report that lands meanwhile may name a task that this statement's snapshot cannot see.
          AND writes = (SELECT writes FROM work_item WHERE id = ${item}::uuid)
        RETURNING *
      ), begun AS (
        UPDATE job SET
          status = 'running', started_at = clock_timestamp(), engine_version = ${engineVersion},
          last_event = last_event + 1
        WHERE id = (SELECT job_id FROM claimed) AND started_at IS NULL
        RETURNING id, started_at, last_event, engine_version
      ), event AS (
        INSERT INTO job_event (job_id, sequence, type, at, status, actor)
        SELECT id, last_event, 'status', started_at, 'running', ${actor} FROM begun
        RETURNING pg_notify(${CHANNEL}, ${TOPICS.events('')} || job_id)
      ), attempted AS (
        UPDATE task SET attempts = attempts + 1
        WHERE (job_id, index) = (SELECT job_id, task_index FROM claimed)
        RETURNING index, kind, start, purpose, spec, checkpoint
      )
      SELECT claimed.id AS item, locked.id AS "jobId", tuner, attempt, writes, crashes, takeovers, attempted.*,
        locked.priority, locked.stop, locked.replay_of AS "replayOf", begun.id IS NOT NULL AS first,
        coalesce(begun.engine_version, locked.engine_version) AS "engineVersion",
        locked.time_limit_seconds - coalesce(date_part('epoch', now() - locked.started_at), 0) AS "secondsLeft",
        date_part('epoch', clock_timestamp() - owed_since) AS "waitedSeconds",
        (SELECT lease_until IS NOT NULL FROM work_item WHERE id = claimed.id) AS "takenOver",
        (SELECT resolved FROM job_document WHERE job_id = locked.id),
        (SELECT result FROM job WHERE id = locked.replay_of) AS "replayResult"
      FROM claimed CROSS JOIN locked LEFT JOIN begun ON true LEFT JOIN attempted ON true`;
    return row ? toClaim(row) : null;
  }

  /** Extends the leases, and returns those still held, each with its job's reason to stop. */
  renew(
    leases: readonly Lease[],
    leaseSeconds: number,
  ): Promise<{ item: string; attempt: number; stop: StopReason | null }[]> {
    // A row that is locked is being written, and waiting for it here could deadlock with a cancellation.
    return this.database.query`
      WITH mine AS (
        SELECT * FROM unnest(${leases.map(({ item }) => item)}::uuid[], ${leases.map(({ attempt }) => attempt)}::int[])
      ), renewed AS (
        UPDATE work_item SET lease_until = clock_timestamp() + make_interval(secs => ${leaseSeconds})
        WHERE id IN (
          SELECT id FROM work_item WHERE (id, attempt) IN (TABLE mine) AND lease_until IS NOT NULL
          FOR NO KEY UPDATE SKIP LOCKED)
      )
      SELECT id AS item, attempt, (SELECT stop FROM job WHERE id = job_id)
      FROM work_item WHERE (id, attempt) IN (TABLE mine)`;
  }

  /** Gives the item back for any worker to take up from its last report. False if the lease had lapsed. */
  async release({ item, attempt }: Lease, { crashed }: { crashed: boolean }): Promise<boolean> {
    const tickets = await this.database.query<Ticket>`
      UPDATE work_item SET lease_until = NULL, owed_since = now(), crashes = crashes + ${Number(crashed)}::int
      FROM job
      WHERE work_item.id = ${item}::uuid AND attempt = ${attempt} AND lease_until IS NOT NULL AND job.id = job_id
      RETURNING ${TICKET_COLUMNS}`;
    this.hooks.owed(this.database, tickets);
    return tickets.length > 0;
  }

  /** Every task of the job, in order. */
  async tasks(jobId: string): Promise<StoredTask[]> {
    const rows = await this.database.query<TaskRow & Pick<TaskModel, 'outcome'>>`
      SELECT index, kind, start, purpose, spec, checkpoint, outcome FROM task
      WHERE job_id = ${jobId}::uuid ORDER BY index`;
    return rows.map((row) => toStoredTask(row, row.outcome));
  }

  /** `listener` is called when some job may have been told to stop. Returns the function that unsubscribes. */
  onStop(listener: () => void): () => void {
    return this.hub.subscribe(TOPICS.stops, listener);
  }
}

function toClaim(row: ClaimRow): Claim {
  const { item, jobId, tuner, attempt, writes, replayOf, replayResult, ...rest } = row;
  const { index, kind, start, purpose, spec, checkpoint, ...claim } = rest;
  return {
    ...claim,
    lease: { item, jobId, tuner, attempt, writes },
    task: row.index === null ? null : toStoredTask(row, null),
    replay: replayOf === null ? null : { of: replayOf, result: replayResult },
  };
}

function toStoredTask(
  { index, kind, start, purpose, spec, checkpoint }: TaskRow,
  outcome: Uint8Array | null,
): StoredTask {
  return {
    task: { index, kind: kind as Task['kind'], start, purpose: JSON.parse(purpose), spec },
    checkpoint,
    outcome,
  };
}
