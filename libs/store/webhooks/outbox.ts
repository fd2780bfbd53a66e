import { Injectable } from '@nestjs/common';

import type { Notification } from '#contract';

import type { Session } from '../database.js';
import { JobHooks } from '../jobs/job.hooks.js';
import { CHANNEL } from '../notification.hub.js';

export const DELIVERIES_TOPIC = 'deliveries';

/** Queues notifications in the transaction that causes them, so that none is lost and none is false. */
@Injectable()
export class Outbox {
  constructor(hooks: JobHooks) {
    hooks.onEnd((transaction, job) =>
      this.add(transaction, { type: 'job.finished', timestamp: job.finishedAt!, data: job }),
    );
  }

  async add(transaction: Session, notification: Notification): Promise<void> {
    const { type } = notification;
    await transaction.prisma.$executeRaw`/* prepared */
      INSERT INTO webhook_delivery (webhook_id, type, payload, next_attempt_at)
      SELECT id, ${type}::text, ${JSON.stringify(notification)}, now() FROM webhook
      WHERE removed_at IS NULL AND ${type}::text = ANY (events)
      RETURNING pg_notify(${CHANNEL}, ${DELIVERIES_TOPIC})::text`;
  }
}
