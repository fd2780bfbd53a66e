import { createHash } from 'node:crypto';

import type { Job, JobTask } from '#contract';

import { type Job as JobModel, Prisma } from '../generated/client.js';
import type { StoredJob } from './job.types.js';

export type JobRow = Pick<
  JobModel,
  Exclude<keyof Job, 'progress' | 'result'> | 'startsDone' | 'startsTotal' | 'best'
>;

/** The columns of a `JobRow`, from the table `job`. The result may be large, so it is asked for apart. */
export const JOB_COLUMNS = Prisma.sql`
  job.id, job.name, job.labels, job.task, job.status, job.priority, job.tuner, job.best, job.error,
  job.created_at AS "createdAt", job.started_at AS "startedAt", job.finished_at AS "finishedAt",
  job.created_by AS "createdBy", job.problem_hash AS "problemHash", job.engine_version AS "engineVersion",
  job.starts_done AS "startsDone", job.starts_total AS "startsTotal"`;

/** What is notified: any new event of a job, its end, and that some job has been told to stop. */
export const TOPICS = {
  events: (jobId: string): string => `events:${jobId}`,
  ended: (jobId: string): string => `ended:${jobId}`,
  stops: 'stops',
};

export function toJob<Result>(row: JobRow, result: Result): Omit<Job, 'result'> & { result: Result } {
  return {
    id: row.id,
    name: fromJson(row.name),
    labels: JSON.parse(row.labels),
    task: row.task as JobTask,
    status: row.status,
    priority: row.priority,
    tuner: row.tuner,
    createdAt: row.createdAt.toISOString(),
    startedAt: row.startedAt?.toISOString() ?? null,
    finishedAt: row.finishedAt?.toISOString() ?? null,
    createdBy: row.createdBy,
    problemHash: row.problemHash,
    engineVersion: row.engineVersion,
    progress: { startsDone: row.startsDone, startsTotal: row.startsTotal, best: fromJson(row.best) },
    result,
    error: fromJson(row.error),
  };
}

export function jobAsJson({ result, error, ...job }: StoredJob): string {
  return `${JSON.stringify(job).slice(0, -1)},"result":${result},"error":${JSON.stringify(error)}}`;
}

export function fromJson<T>(text: string | null): T | null {
  return text === null ? null : JSON.parse(text);
}

export function toJson(value: unknown): string | null {
  return value === null ? null : JSON.stringify(value);
}

/** Text of any length and content, NUL included, becomes a short key that an index can hold. */
export function tagOf(...parts: ['name', string] | ['label', string] | ['label', string, string]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64url').slice(0, 22);
}

/** PostgreSQL answers any other text with an error, where a user expects "not found". */
export function isUuid(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}
