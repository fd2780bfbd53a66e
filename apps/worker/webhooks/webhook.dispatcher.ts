import { setMaxListeners } from 'node:events';

import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { Counter } from 'prom-client';

import { Runtime } from '#runtime';
import { type ClaimedDelivery, DeliveryRepository, isDatabaseUnavailable } from '#store';

import { fateAfter } from './retry.schedule.js';
import { send } from './webhook.sender.js';

const IN_FLIGHT_PER_RECEIVER = 4;
/** How long past its timeout an attempt stays this worker's. */
const LEASE_MARGIN_SECONDS = 2;
/** A retry that another worker scheduled sends no notification, and that worker may since have gone. */
const LONGEST_SLEEP_SECONDS = 5;
const SHORTEST_SLEEP_SECONDS = 0.01;
const SLEEP_AFTER_FAULT_SECONDS = 1;

/** Empties the outbox. Each delivery is leased while it is sent, so any number of workers can do this at once. */
@Injectable()
export class WebhookDispatcher implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly inFlight = new Map<ClaimedDelivery, Promise<void>>();
  private readonly closing = new AbortController();
  private readonly attempts: Counter<'outcome'>;
  private round?: Promise<void>;
  private wokenInRound = false;
  private timer?: NodeJS.Timeout;
  private unsubscribe?: () => void;

  constructor(
    private readonly deliveries: DeliveryRepository,
    private readonly runtime: Runtime,
  ) {
    setMaxListeners(0, this.closing.signal);
    const help = 'Attempts to deliver a notification, by the status in which they left it.';
    this.attempts = runtime.counter('contest_webhook_attempts_total', help, ['outcome']);
  }

  onApplicationBootstrap(): void {
    this.unsubscribe = this.deliveries.onQueued(() => this.wake());
    this.wake();
  }

  async onModuleDestroy(): Promise<void> {
    this.closing.abort();
    this.unsubscribe?.();
    await this.round;
    clearTimeout(this.timer);
    await Promise.all(this.inFlight.values());
  }

  /** Runs one round at a time. However many calls come during a round, one more follows it. */
  private wake(): void {
    if (this.closing.signal.aborted) return;
    this.wokenInRound = this.round !== undefined;
    if (this.wokenInRound) return;
    clearTimeout(this.timer);
    this.round = this.dispatchDue().then((seconds) => {
      this.round = undefined;
      this.timer = setTimeout(() => this.wake(), 1000 * seconds);
      if (this.wokenInRound) this.wake();
    });
  }

  /** Starts sending what is due, and gives the seconds until more may be. */
  private async dispatchDue(): Promise<number> {
    const leaseSeconds = this.runtime.settings.webhookTimeoutSeconds + LEASE_MARGIN_SECONDS;
    const receivers = (): string[] => [...this.inFlight.keys()].map(({ webhookId }) => webhookId);
    try {
      for (const delivery of await this.deliveries.claim(receivers(), IN_FLIGHT_PER_RECEIVER, leaseSeconds)) {
        const attempt = this.attempt(delivery).then(() => {
          this.inFlight.delete(delivery);
          this.wake();
        });
        this.inFlight.set(delivery, attempt);
      }
      // A receiver with something in flight is looked at again when that ends.
      const seconds = (await this.deliveries.secondsUntilDue(receivers())) ?? Infinity;
      return Math.min(Math.max(seconds, SHORTEST_SLEEP_SECONDS), LONGEST_SLEEP_SECONDS);
    } catch (err) {
      if (!isDatabaseUnavailable(err)) this.runtime.log.error({ err }, 'Could not read the outbox');
      return SLEEP_AFTER_FAULT_SECONDS;
    }
  }

  private async attempt(delivery: ClaimedDelivery): Promise<void> {
    const { settings } = this.runtime;
    const { signal } = this.closing;
    const log = this.runtime.log.child({ deliveryId: delivery.id, webhookId: delivery.webhookId });
    const [at, began] = [new Date().toISOString(), performance.now()];
    const options = {
      allowPrivate: settings.webhookAllowPrivate,
      timeoutSeconds: settings.webhookTimeoutSeconds,
      signal,
    };
    const outcome = await send(delivery, options);

    const { statusCode, error } = outcome;
    // An attempt that we cut short says nothing of the receiver, so the next worker tries at once.
    const cutShort = signal.aborted && statusCode === null;
    const fate = cutShort
      ? ({ status: 'pending', retryInSeconds: 0 } as const)
      : fateAfter(delivery.claims, outcome, settings);
    this.attempts.inc({ outcome: fate.status });
    const level = ({ delivered: 'debug', pending: 'info', failed: 'warn' } as const)[fate.status];
    log[level]({ attempt: delivery.claims, statusCode, error, ...fate }, 'Webhook attempt');

    const durationMs = Math.round(performance.now() - began);
    await this.deliveries
      .record(delivery, { at, statusCode, error, durationMs }, fate)
      .catch((err: unknown) => {
        log.warn({ err }, 'Could not record a webhook attempt, so it will be made again');
      });
  }
}
