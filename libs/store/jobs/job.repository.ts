import { randomUUID } from 'node:crypto';

import { Injectable } from '@nestjs/common';

import { Database, type Session } from '../database.js';
import { NotificationHub, type Patience } from '../notification.hub.js';
import { JobHooks } from './job.hooks.js';
import { isUuid, JOB_COLUMNS, type JobRow, tagOf, toJob, toJson, TOPICS } from './job.row.js';
import type { Admission, CheckedDocument, NewJob, StoredJob, SubmittedDocument } from './job.types.js';

/** Creates jobs, and reads them one at a time. */
@Injectable()
export class JobRepository {
  constructor(
    private readonly database: Database,
    private readonly hub: NotificationHub,
    private readonly hooks: JobHooks,
  ) {}

  /** The job is offered to the queue when `session` commits. */
  async create(job: NewJob, session: Session = this.database): Promise<StoredJob> {
    return (await this.admit(job, {}, session))!;
  }

  /** As `create`, but null if the idempotency key is taken or too many jobs are waiting. */
  async admit(
    job: NewJob,
    admission: Admission,
    session: Session = this.database,
  ): Promise<StoredJob | null> {
    const { document, priority, actor } = job;
    const { idempotency, maxWaiting = null } = admission;
    const submitted = job.submitted ?? {
      bytes: Buffer.from(document.resolved),
      mediaType: 'application/json',
    };
    const keyId = job.keyId ?? '';
    const item = randomUUID();
    const [row] = await session.query<JobRow>`
      WITH created AS (
        INSERT INTO job (
          id, name, labels, task, priority, tuner, created_at, created_by, key_id, idempotency_key,
          request_hash, problem_hash, engine_version, replay_of, time_limit_seconds)
        SELECT
          ${randomUUID()}::uuid, ${toJson(document.name)}, ${toJson(document.labels)}, ${document.task},
          ${priority}::job_priority, ${job.tuner ?? null}, clock_timestamp(), ${actor}, ${keyId},
          ${idempotency?.key ?? null}, ${idempotency?.requestHash ?? null}, ${document.problemHash},
          ${document.engineVersion}, ${job.replayOf ?? null}::uuid, ${document.timeLimitSeconds}::float8
        WHERE ${maxWaiting}::int IS NULL
           -- Counting takes as long as the queue is, and is needless while few jobs are younger than its oldest.
           OR ${maxWaiting}::int > 2 * (
             (SELECT number FROM job ORDER BY created_at DESC LIMIT 1) + 1 -
             (SELECT number FROM job WHERE status = 'queued' ORDER BY created_at LIMIT 1))
           OR ${maxWaiting}::int > (SELECT count(*) FROM job WHERE status = 'queued' AND key_id = ${keyId})
        ON CONFLICT (idempotency_key, key_id) DO NOTHING
        RETURNING *
      ), document AS (
        INSERT INTO job_document (job_id, submitted, media_type, resolved)
        SELECT id, ${submitted.bytes}, ${submitted.mediaType}, ${document.resolved} FROM created
      ), tags AS (
        INSERT INTO job_tag (tag, created_at, number, job_id)
        SELECT unnest(${tagsOf(document)}::text[]), created_at, number, id FROM created
      ), event AS (
        INSERT INTO job_event (job_id, sequence, type, at, status, actor)
        SELECT id, 1, 'status', created_at, status, created_by FROM created
      ), item AS (
        INSERT INTO work_item (id, job_id) SELECT ${item}::uuid, id FROM created
      )
      SELECT ${JOB_COLUMNS} FROM created AS job`;
    if (!row) return null;
    this.hooks.owed(session, [{ item, attempt: 0, priority, begun: false, task: null }]);
    return toJob(row, null);
  }

  async find(id: string, session: Session = this.database): Promise<StoredJob | null> {
    if (!isUuid(id)) return null;
    const [row] = await session.query<JobRow & { result: string | null }>`
      SELECT ${JOB_COLUMNS}, result FROM job WHERE id = ${id}::uuid`;
    return row ? toJob(row, row.result) : null;
  }

  /** The job once it has ended, or as it is when the wait is over. */
  findEnded(id: string, wait: Patience): Promise<StoredJob | null> {
    const settled = (job: StoredJob | null): boolean => job?.finishedAt !== null;
    return this.hub.waitFor(TOPICS.ended(id.toLowerCase()), () => this.find(id), settled, wait);
  }

  async exists(id: string): Promise<boolean> {
    return isUuid(id) && (await this.database.prisma.job.count({ where: { id } })) > 0;
  }

  findByIdempotencyKey(
    keyId: string | null,
    idempotencyKey: string,
  ): Promise<{ id: string; requestHash: string | null } | null> {
    return this.database.prisma.job.findUnique({
      where: { idempotencyKey_keyId: { idempotencyKey, keyId: keyId ?? '' } },
      select: { id: true, requestHash: true },
    });
  }

  async findDocuments(jobId: string): Promise<{ submitted: SubmittedDocument; resolved: string } | null> {
    const row = isUuid(jobId) && (await this.database.prisma.jobDocument.findUnique({ where: { jobId } }));
    return row
      ? { submitted: { bytes: row.submitted, mediaType: row.mediaType }, resolved: row.resolved }
      : null;
  }
}

function tagsOf({ name, labels }: CheckedDocument): string[] {
  const tags = Object.entries(labels).flatMap(([key, value]) => [
    tagOf('label', key),
    tagOf('label', key, value),
  ]);
  return name === null ? tags : [tagOf('name', name), ...tags];
}
