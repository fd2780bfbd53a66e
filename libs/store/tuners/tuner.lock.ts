import type { Session } from '../database.js';
import { fromJson } from '../jobs/job.row.js';
import type { TunerState } from './tuner.types.js';

type StateRow = Omit<TunerState, 'policy' | 'design'> & {
  policy: string | null;
  design: string | null;
  fresh: boolean;
};

/** Holds the tuner until the transaction ends. Null if there is none of that name. */
export async function lockTuner(transaction: Session, name: string): Promise<TunerState | null> {
  const [row] = await transaction.query<StateRow>`
    SELECT name, definition, latest, problem_hash AS "problemHash", policy,
      tuner.ctid = (SELECT ctid FROM tuner WHERE name = ${name} FOR NO KEY UPDATE) AS fresh,
      (SELECT design FROM tuner_revision WHERE tuner = name AND revision = in_force),
      EXISTS (
        SELECT FROM tuner_revision WHERE tuner = name AND revision = definition AND outcome IN ('pending', 'adopted')
      ) AS "definitionStands",
      (SELECT json_build_object('job', id, 'stopping', stop IS NOT NULL) FROM job WHERE id = running_job) AS running,
      (
        SELECT coalesce(json_agg(json_build_object(
          'revision', r.revision, 'cause', r.cause, 'job', r.job_id, 'burstRevisions', r.revision - burst_from,
          'burstSeconds', date_part('epoch', r.created_at - (
            SELECT created_at FROM tuner_revision WHERE tuner = name AND revision = burst_from))
        ) ORDER BY r.revision), '[]')
        -- Nothing before the burst can be pending, which keeps this scan short however long the history.
        FROM tuner_revision r WHERE r.tuner = name AND r.outcome = 'pending' AND r.revision >= burst_from
      ) AS pending
    FROM tuner LEFT JOIN tuner_definition base ON (base.tuner, base.revision) = (name, definition)
    WHERE name = ${name}`;
  if (!row) return null;
  // A statement that waited for the lock read the rows as they were before, which shows in the tuner's row
  // having moved. Now that the lock is held, a second look is sure to be fresh.
  if (!row.fresh) return lockTuner(transaction, name);
  return { ...row, policy: fromJson(row.policy) ?? {}, design: fromJson(row.design) };
}
