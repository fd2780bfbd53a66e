import { randomUUID } from 'node:crypto';

import { Injectable } from '@nestjs/common';

import type { StopReason } from '#codesign';
import type { Job } from '#contract';

import { Database, type Session } from '../database.js';
import { NotificationHub } from '../notification.hub.js';
import { JobHooks } from './job.hooks.js';
import { isUuid, TOPICS } from './job.row.js';
import { ReportRepository } from './report.repository.js';
import type { Lease } from './work.types.js';

/** A live worker renews its leases on hearing of a stop. One that does not, in this time, is passed over. */
const ANSWER_SECONDS = 0.75;

type StoppedJob = Pick<Job, 'id' | 'status' | 'tuner'>;

/** Makes jobs end early. */
@Injectable()
export class JobStopRepository {
  constructor(
    private readonly database: Database,
    private readonly hub: NotificationHub,
    private readonly hooks: JobHooks,
    private readonly reports: ReportRepository,
  ) {}

  /**
   * A queued job ends at once. A running one is ended by a worker, with its best design so far.
   * Nothing happens to a job that has ended or is already stopping.
   */
  async stop(id: string, stop: StopReason, actor: string, transaction?: Session): Promise<void> {
    if (!isUuid(id)) return;
    if (!transaction) return this.database.transaction((opened) => this.stop(id, stop, actor, opened));
    const [job] = await transaction.query<StoppedJob>`
      UPDATE job SET stop = ${stop}, stopped_by = ${actor}
      WHERE id = ${id}::uuid AND finished_at IS NULL AND stop IS NULL
      RETURNING id, status, tuner`;
    if (job?.status === 'queued') await this.endUnbegun(transaction, job, actor);
    else if (job) await this.windDown(transaction, job.id);
  }

  private async endUnbegun(transaction: Session, { id, tuner }: StoppedJob, actor: string): Promise<void> {
    const [lease] = await transaction.query<Lease>`
      SELECT id AS item, job_id AS "jobId", ${tuner}::text AS tuner, attempt, writes FROM work_item WHERE job_id = ${id}::uuid`;
    const error = { code: 'cancelled', message: 'The job was cancelled before it began.' } as const;
    const sequel = { kind: 'end', ending: { status: 'cancelled', result: null, error } } as const;
    await this.reports.store(lease, { created: [], advances: [], sequel }, actor, transaction);
  }

  /** Drops the items that nobody holds. The last holder to leave gathers the result, or else a new item does. */
  private async windDown(transaction: Session, jobId: string): Promise<void> {
    const { query } = transaction;
    await query`
      DELETE FROM work_item WHERE job_id = ${jobId}::uuid AND (lease_until IS NULL OR lease_until < now())`;
    const { length: held } = await query`
      UPDATE work_item
      SET lease_until = least(lease_until, clock_timestamp() + make_interval(secs => ${ANSWER_SECONDS}))
      WHERE job_id = ${jobId}::uuid RETURNING id`;
    await query`UPDATE job SET open_items = ${Math.max(held, 1)} WHERE id = ${jobId}::uuid`;
    await this.hub.notify(transaction, TOPICS.stops);
    if (held > 0) return;
    const item = randomUUID();
    await query`INSERT INTO work_item (id, job_id) VALUES (${item}::uuid, ${jobId}::uuid)`;
    this.hooks.owed(transaction, [{ item, attempt: 0, priority: 'retune', begun: false, task: null }]);
  }
}
