import type { Revision } from '#contract';

import { Prisma, type TunerRevision } from '../generated/client.js';
import { fromJson } from '../jobs/job.row.js';

export type RevisionRow = Pick<
  TunerRevision,
  Exclude<keyof Revision, 'tuner' | 'job'> | 'tunerName' | 'jobId'
>;

/** The columns of a `RevisionRow`, from `tuner_revision AS r`. */
export const REVISION_COLUMNS = Prisma.sql`
  r.tuner AS "tunerName", r.revision, r.cause, r.event, r.rollback_of AS "rollbackOf", r.job_id AS "jobId",
  r.outcome, r.design, r.improvement, r.error, r.created_by AS "createdBy", r.created_at AS "createdAt",
  r.settled_at AS "settledAt"`;

/** What is notified: a new definition of any tuner, any change to one, and that one of its revisions has settled. */
export const TOPICS = {
  defined: 'tuner-defined',
  tuner: (name: string): string => `tuner:${name}`,
  settled: (name: string, revision: number): string => `settled:${name}:${revision}`,
};

export function toRevision(row: RevisionRow): Revision {
  return {
    tuner: row.tunerName,
    revision: row.revision,
    cause: row.cause,
    event: fromJson(row.event),
    rollbackOf: row.rollbackOf ?? undefined,
    job: row.jobId,
    outcome: row.outcome,
    design: fromJson(row.design),
    improvement: row.improvement,
    error: fromJson(row.error),
    createdBy: row.createdBy,
    createdAt: row.createdAt.toISOString(),
    settledAt: row.settledAt?.toISOString() ?? null,
  };
}
