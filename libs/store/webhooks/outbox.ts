// The clauses that queue notifications. Each is part of the statement that makes the change which it reports,
// so none is lost and none is false. A row only names its subject, whose record can no longer change.
import type { NotificationType } from '#contract';

import { Prisma } from '../generated/client.js';
import { CHANNEL } from '../notification.hub.js';

export const DELIVERIES_TOPIC = 'deliveries';

/** `ended` selects the id of each job that the statement ends. */
export function notifyOfJobs(ended: Prisma.Sql): Prisma.Sql {
  return notify('job.finished', 'job_id', ended);
}

/** `adopted` selects the tuner and number of each revision that the statement adopts. */
export function notifyOfRevisions(adopted: Prisma.Sql): Prisma.Sql {
  return notify('tuner.revised', 'tuner, revision', adopted);
}

function notify(type: NotificationType, columns: string, subjects: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`
    INSERT INTO webhook_delivery (webhook_id, type, next_attempt_at, ${Prisma.raw(columns)})
    SELECT webhook.id, ${type}::text, now(), subject.* FROM webhook, (${subjects}) subject
    WHERE removed_at IS NULL AND ${type}::text = ANY (events)
    RETURNING pg_notify(${CHANNEL}, ${DELIVERIES_TOPIC})`;
}
