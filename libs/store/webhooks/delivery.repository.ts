import { Injectable } from '@nestjs/common';

import type { Delivery, Notification } from '#contract';

import { Database } from '../database.js';
import { JobRepository } from '../jobs/job.repository.js';
import { jobAsJson } from '../jobs/job.row.js';
import { NotificationHub } from '../notification.hub.js';
import { TunerRepository } from '../tuners/tuner.repository.js';
import { DELIVERIES_TOPIC } from './outbox.js';

export type DeliveryAttempt = Delivery['attempts'][number];

export interface ClaimedDelivery {
  readonly id: string;
  readonly webhookId: string;
  readonly url: string;
  readonly secret: string;
  readonly payload: string;
  /** Which attempt this is, from 1. */
  readonly claims: number;
}

type Subject =
  { jobId: string; tuner: null; revision: null } | { jobId: null; tuner: string; revision: number };

export type DeliveryFate = { status: 'delivered' | 'failed' } | { status: 'pending'; retryInSeconds: number };

/** The dispatchers' side of the outbox. Any number of them may share it. */
@Injectable()
export class DeliveryRepository {
  constructor(
    private readonly database: Database,
    private readonly hub: NotificationHub,
    private readonly jobs: JobRepository,
    private readonly tuners: TunerRepository,
  ) {}

  /** `listener` is called when a notification may have been queued. Returns the function that unsubscribes. */
  onQueued(listener: () => void): () => void {
    return this.hub.subscribe(DELIVERIES_TOPIC, listener);
  }

  /**
   * Leases due deliveries, oldest first, until each receiver has `perReceiver` in flight, so that a slow one
   * holds up no other. `inFlight` has a receiver's id once for each that the caller is still sending.
   */
  async claim(
    inFlight: readonly string[],
    perReceiver: number,
    leaseSeconds: number,
  ): Promise<ClaimedDelivery[]> {
    const rows = await this.database.query<Omit<ClaimedDelivery, 'payload'> & Subject>`
      WITH due AS MATERIALIZED (
        SELECT oldest.id, url, secret FROM webhook, LATERAL (
          SELECT id FROM webhook_delivery
          WHERE webhook_id = webhook.id AND next_attempt_at <= now()::timestamptz(3)
          ORDER BY next_attempt_at, number
          LIMIT greatest(0, ${perReceiver}::int - cardinality(array_positions(${inFlight}::uuid[], webhook.id)))
          FOR NO KEY UPDATE SKIP LOCKED) oldest
        WHERE removed_at IS NULL
      ), claimed AS (
        UPDATE webhook_delivery delivery
        SET claims = claims + 1, next_attempt_at = now() + make_interval(secs => ${leaseSeconds})
        FROM due WHERE delivery.id = due.id
        RETURNING delivery.id, number, webhook_id, url, secret, claims, job_id, tuner, revision
      )
      SELECT id, webhook_id AS "webhookId", url, secret, claims, job_id AS "jobId", tuner, revision
      FROM claimed ORDER BY number`;
    return Promise.all(rows.map(async (row) => ({ ...row, payload: await this.payload(row) })));
  }

  /** The seconds until something is due for a receiver that is not among `busy`, or null if nothing waits. */
  async secondsUntilDue(busy: readonly string[]): Promise<number | null> {
    const [{ seconds }] = await this.database.query<{ seconds: number | null }>`
      SELECT date_part('epoch', min(due) - now()) AS seconds
      FROM webhook, LATERAL (SELECT min(next_attempt_at) AS due FROM webhook_delivery WHERE webhook_id = webhook.id) next
      WHERE removed_at IS NULL AND id <> ALL (${busy}::uuid[])`;
    return seconds;
  }

  /** A success always counts. A failure is dropped if another dispatcher has taken the delivery over. */
  async record({ id, claims }: ClaimedDelivery, attempt: DeliveryAttempt, fate: DeliveryFate): Promise<void> {
    const delivered = fate.status === 'delivered';
    const retryInSeconds = fate.status === 'pending' ? fate.retryInSeconds : null;
    await this.database.query`
      UPDATE webhook_delivery SET
        status = ${fate.status}::delivery_status,
        attempts = attempts || ${JSON.stringify([attempt])}::jsonb,
        next_attempt_at = now() + make_interval(secs => ${retryInSeconds}::float8)
      WHERE id = ${id}::uuid AND status <> 'delivered' AND (${delivered} OR claims = ${claims})`;
  }

  private async payload({ jobId, tuner, revision }: Subject): Promise<string> {
    if (jobId !== null) {
      const job = (await this.jobs.find(jobId))!;
      return `{"type":"job.finished","timestamp":"${job.finishedAt}","data":${jobAsJson(job)}}`;
    }
    const data = (await this.tuners.findRevision(tuner, revision))!;
    return JSON.stringify({ type: 'tuner.revised', timestamp: data.settledAt!, data } satisfies Notification);
  }
}
