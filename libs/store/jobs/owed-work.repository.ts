import { Injectable } from '@nestjs/common';

import { Database } from '../database.js';
import { Prisma } from '../generated/client.js';
import type { Ticket } from './work.types.js';

/** All that is left of a stopped job is to gather its result, and that must not wait behind long starts. */
const PRIORITY = Prisma.sql`CASE WHEN job.stop IS NULL THEN job.priority ELSE 'retune' END`;
const BEGUN = Prisma.sql`job.started_at IS NOT NULL AND job.stop IS NULL`;

/** The columns of a `Ticket`, from `work_item` joined to `job`. */
export const TICKET_COLUMNS = Prisma.sql`
  work_item.id AS item, work_item.attempt, ${PRIORITY} AS priority, ${BEGUN} AS begun, task_index AS task`;

/** Joined this way, the job table is only ever reached by its key, whatever the planner's estimates. */
const ITEMS = Prisma.sql`work_item, LATERAL (SELECT * FROM job WHERE id = work_item.job_id OFFSET 0) job`;

export interface Backlog extends Pick<Ticket, 'priority' | 'begun'> {
  readonly items: number;
  /** When the longest wait began, and how long it is by the database's clock. */
  readonly oldest: Date;
  readonly oldestSeconds: number;
}

/** Says what is owed, whatever the queue may think. */
@Injectable()
export class OwedWorkRepository {
  constructor(private readonly database: Database) {}

  /** The items that have waited for a worker for at least `seconds`, counted by their kind. */
  backlog(seconds: number): Promise<Backlog[]> {
    return this.database.query`
      SELECT ${PRIORITY} AS priority, ${BEGUN} AS begun, count(*)::int AS items, min(owed_since) AS oldest,
        date_part('epoch', now() - min(owed_since)) AS "oldestSeconds"
      FROM ${ITEMS}
      WHERE lease_until IS NULL AND date_part('epoch', now() - owed_since) >= ${seconds}
      GROUP BY 1, 2`;
  }

  /** The items that wait for a worker, oldest first. */
  waiting(): Promise<Ticket[]> {
    return this.database.query`
      SELECT ${TICKET_COLUMNS} FROM ${ITEMS} WHERE lease_until IS NULL ORDER BY job.number, task_index`;
  }

  /** The items whose holders have not been heard from in time. */
  abandoned(): Promise<Ticket[]> {
    return this.database.query`SELECT ${TICKET_COLUMNS} FROM ${ITEMS} WHERE lease_until < now()`;
  }

  /** The ids of running jobs that are past their time limit and have not been told to stop. */
  async overdue(): Promise<string[]> {
    const rows = await this.database.query<{ id: string }>`
      SELECT id FROM job
      WHERE status = 'running' AND stop IS NULL AND date_part('epoch', now() - started_at) > time_limit_seconds`;
    return rows.map(({ id }) => id);
  }
}
