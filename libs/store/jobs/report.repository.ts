import { randomUUID } from 'node:crypto';

import { Injectable } from '@nestjs/common';

import type { StopReason } from '#codesign';

import { Database, type Session } from '../database.js';
import { Prisma } from '../generated/client.js';
import { CHANNEL } from '../notification.hub.js';
import { notifyOfJobs } from '../webhooks/outbox.js';
import { JobHooks } from './job.hooks.js';
import { JOB_COLUMNS, type JobRow, toJob, toJson, TOPICS } from './job.row.js';
import type { JobEnding } from './job.types.js';
import { rowClauses, tasksForOthers } from './report.clauses.js';
import { gainOf } from './report.progress.js';
import type { Lease, Receipt, Report } from './work.types.js';

const { sql } = Prisma;

type ReportedRow = JobRow & { stop: StopReason | null; alone: boolean };

/** What a report's sequel does: its assignments to the job's row, and the clauses that follow from them. */
interface Effect {
  readonly set: Prisma.Sql;
  readonly clauses: Prisma.Sql;
}

/** The progress of the row `updated`, as JSON. Its parts are JSON already, and are not parsed again. */
const PROGRESS = sql`
  format('{"startsDone":%s,"startsTotal":%s,"best":%s}', starts_done, starts_total, coalesce(best, 'null'))`;

/**
 * Stores what workers have done. A report is one statement: it costs one round trip, and a worker that
 * freezes half-way holds no lock.
 */
@Injectable()
export class ReportRepository {
  constructor(
    private readonly database: Database,
    private readonly hooks: JobHooks,
  ) {}

  /** Gives null, and stores nothing, if the lease has lapsed. */
  async store(lease: Lease, report: Report, actor: string, transaction?: Session): Promise<Receipt | null> {
    const { sequel } = report;
    if (sequel.kind === 'continue') return this.proceed(lease, report, sequel.task);
    if (sequel.kind === 'leave') {
      const row = await this.write(this.database, lease, report, leave(lease, report));
      return row ? { lease: row.alone ? afterWrite(lease) : null, stop: row.stop } : null;
    }
    // Only a tuner's job takes more than one statement to end.
    if (!transaction && lease.tuner !== null) {
      return this.database.transaction((opened) => this.store(lease, report, actor, opened));
    }
    const session = transaction ?? this.database;
    const row = await this.write(session, lease, report, end(sequel.ending, actor));
    if (!row) return null;
    await this.hooks.ended(session, toJob(row, sequel.ending.result));
    return { lease: null, stop: row.stop };
  }

  private async proceed(lease: Lease, report: Report, task: number): Promise<Receipt | null> {
    const others = tasksForOthers(report).map(({ index }) => ({ item: randomUUID(), index }));
    const row = await this.write(this.database, lease, report, {
      set: sql`open_items = open_items + CASE WHEN stop IS NULL THEN ${others.length}::int ELSE 0 END`,
      clauses: sql`kept AS (${keepItem(lease, report, task)}), spawned AS (
        INSERT INTO work_item (id, job_id, task_index)
        SELECT rows.id, updated.id, rows.index FROM updated, unnest(
          ${others.map(({ item }) => item)}::uuid[], ${others.map(({ index }) => index)}::int[]) rows (id, index)
        WHERE updated.stop IS NULL)`,
    });
    if (!row) return null;
    const tickets = others.map(({ item, index }) => ({
      item,
      attempt: 0,
      priority: row.priority,
      begun: true,
      task: index,
    }));
    if (row.stop === null) this.hooks.owed(this.database, tickets);
    return { lease: afterWrite(lease), stop: row.stop };
  }

  private async write(
    session: Session,
    lease: Lease,
    report: Report,
    effect: Effect,
  ): Promise<ReportedRow | undefined> {
    const gain = gainOf(report);
    const bestTotal = gain.best?.cost.total ?? null;
    const better = sql`${gain.final} OR best_total IS NULL OR best_total > ${bestTotal}::float8`;
    const events = Number(gain.event !== null) + Number(report.sequel.kind === 'end');
    const [row] = await session.query<ReportedRow>`
      WITH locked AS (
        SELECT id, last_event, open_items = 1 AS alone FROM job WHERE id = ${lease.jobId}::uuid FOR NO KEY UPDATE
      ), held AS (
        SELECT job_id FROM work_item
        WHERE id = ${lease.item}::uuid AND job_id = (SELECT id FROM locked)
          AND attempt = ${lease.attempt} AND writes = ${lease.writes}
        FOR UPDATE
      ), updated AS (
        UPDATE job SET
          starts_total = starts_total + ${gain.startsTotal},
          starts_done = starts_done + ${gain.startsDone},
          best = CASE WHEN ${better} THEN ${toJson(gain.best)} ELSE best END,
          best_total = CASE WHEN ${better} THEN ${bestTotal}::float8 ELSE best_total END,
          last_event = last_event + ${events},
          ${effect.set}
        WHERE id = (SELECT job_id FROM held)
        RETURNING *
      ), progress_event AS (
        INSERT INTO job_event (job_id, sequence, type, at, data)
        SELECT id, (SELECT last_event + 1 FROM locked), 'progress', coalesce(finished_at, clock_timestamp()),
          format('{"progress":%s,"iterates":%s}', ${PROGRESS}, ${gain.event}::text)
        FROM updated WHERE ${gain.event !== null}
        RETURNING pg_notify(${CHANNEL}, ${TOPICS.events(lease.jobId)})
      ), ${effect.clauses} ${rowClauses(report)}
      SELECT ${JOB_COLUMNS}, stop, (SELECT alone FROM locked) FROM updated AS job`;
    return row;
  }
}

function afterWrite(lease: Lease): Lease {
  return { ...lease, writes: lease.writes + 1 };
}

function keepItem({ item }: Lease, { advances }: Report, task: number | null): Prisma.Sql {
  const forgiven = advances.length > 0 ? sql`, crashes = 0, takeovers = 0` : Prisma.empty;
  return sql`
    UPDATE work_item SET task_index = ${task}::int, writes = writes + 1 ${forgiven}
    WHERE id = ${item}::uuid AND EXISTS (TABLE held)`;
}

function leave(lease: Lease, report: Report): Effect {
  return {
    set: sql`open_items = greatest(open_items - 1, 1)`,
    clauses: sql`kept AS (${keepItem(lease, report, null)} AND (SELECT alone FROM locked)), dropped AS (
      DELETE FROM work_item
      WHERE id = ${lease.item}::uuid AND EXISTS (TABLE held) AND NOT (SELECT alone FROM locked))`,
  };
}

function end({ status, result, error }: JobEnding, actor: string): Effect {
  const reason = error?.code ?? result?.termination ?? null;
  return {
    set: sql`
      status = ${status}::job_status, finished_at = clock_timestamp(), open_items = 0,
      result = ${result?.json ?? null}, error = ${toJson(error)}`,
    clauses: sql`dropped AS (
      DELETE FROM work_item WHERE job_id = (SELECT job_id FROM held)
    ), finished_event AS (
      INSERT INTO job_event (job_id, sequence, type, at, status, actor, reason, data)
      SELECT id, last_event, 'finished', finished_at, status,
        CASE WHEN status = 'cancelled' THEN stopped_by ELSE ${actor} END, ${reason},
        format('{"progress":%s%s}', ${PROGRESS}, ',"error":' || error)
      FROM updated
      RETURNING
        pg_notify(${CHANNEL}, ${TOPICS.events('')} || job_id), pg_notify(${CHANNEL}, ${TOPICS.ended('')} || job_id)
    ), notified AS (${notifyOfJobs(sql`SELECT id FROM updated`)})`,
  };
}
