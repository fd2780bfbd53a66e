import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';

import { Runtime } from '#runtime';
import { Database, JobHooks, type Ticket } from '#store';

import { type Lane, laneOf, LANES, rankOf } from './lanes.js';
import { PostgresBackend } from './postgres.backend.js';
import type { Consumer, Producer, QueueBackend } from './queue.backend.js';
import { RedisBackend } from './redis.backend.js';

const CLOSE_TIMEOUT_MS = 1_000;
const QUIET_AFTER_WARNING_MS = 10_000;

/** Begins a work item at once, or gives false. An API finds here that of the worker in its own process. */
const shortcuts = new WeakMap<Runtime, (item: string) => boolean>();

/** Tells workers which work items to claim. Entries may be lost or repeated without harm. */
@Injectable()
export class WorkQueue implements OnModuleInit, OnApplicationShutdown {
  private backend!: QueueBackend;
  private readonly producers = {} as Record<Lane, Producer>;
  private readonly offers = new Set<Promise<void>>();
  private quietUntil = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly database: Database,
    hooks: JobHooks,
  ) {
    const taken = (ticket: Ticket): boolean | undefined =>
      laneOf(ticket) === 'retune' && shortcuts.get(runtime)?.(ticket.item);
    hooks.onWork((tickets) => void this.offer(tickets.filter((ticket) => !taken(ticket))));
  }

  async onModuleInit(): Promise<void> {
    const { redisUrl } = this.runtime.settings;
    const warn = (error: Error): void => this.warn(error);
    this.backend = redisUrl
      ? new RedisBackend(redisUrl, `contest:${await this.database.installationId()}`, warn)
      : new PostgresBackend(this.database.url, warn);
    const options = {
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 100 } },
    };
    for (const lane of LANES) {
      this.producers[lane] = await this.database.patiently(() => this.backend.producer(lane, options));
    }
  }

  /** Never fails: what the queue does not take now, the reconciler offers again. */
  offer(tickets: readonly Ticket[]): Promise<void> {
    const offer = this.add(tickets)
      .catch((error: Error) => this.warn(error))
      .finally(() => this.offers.delete(offer));
    this.offers.add(offer);
    return offer;
  }

  /** How many entries wait for a worker. Fails if the queue cannot be reached. */
  depth(lane: Lane): Promise<number> {
    return this.producers[lane].getJobCountByTypes('waiting', 'prioritized');
  }

  /** Calls `handle` with the id of each work item that comes, at most `concurrency` at a time. */
  async consume(
    lane: Lane,
    concurrency: number,
    handle: (item: string) => Promise<void>,
  ): Promise<{ close(): Promise<void> }> {
    const lockDuration = Math.ceil(1000 * this.runtime.settings.lockSeconds);
    const options = {
      concurrency,
      lockDuration,
      stalledInterval: Math.ceil(lockDuration / 2),
      // The work item counts its own failures, and decides when to give up.
      maxStalledCount: 2 ** 30,
      runRetryDelay: 250,
    };
    const consumer: Consumer = await this.database.patiently(() =>
      this.backend.consumer(lane, (job) => handle(job.data.item), options),
    );
    return { close: () => this.briefly(consumer.close()) };
  }

  /**
   * Gives `take` the first refusal of each re-tune that this process commits, since the way through the
   * queue would be a fifth of its time. Should the process die first, the reconciler offers it.
   */
  takeOwnRetunes(take: (item: string) => boolean): void {
    shortcuts.set(this.runtime, take);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.briefly(Promise.all(this.offers));
    await this.briefly(Promise.all(Object.values(this.producers).map((producer) => producer.close())));
    this.backend?.disconnect();
  }

  private async add(tickets: readonly Ticket[]): Promise<void> {
    for (const lane of LANES) {
      const entries = tickets
        .filter((ticket) => laneOf(ticket) === lane)
        .map((ticket) => ({
          name: 'work',
          data: { item: ticket.item },
          // The id merges repeated offers, yet lets a new attempt pass the entry that a dead worker holds.
          opts: { jobId: `${ticket.item}-${ticket.attempt}`, priority: rankOf(ticket) },
        }));
      const producer = this.producers[lane];
      if (entries.length >= this.backend.bulkFrom) await producer.addBulk(entries);
      else for (const { name, data, opts } of entries) await producer.add(name, data, opts);
    }
  }

  /** A server that is away must not hold up a shutdown. */
  private briefly(work: Promise<unknown>): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, CLOSE_TIMEOUT_MS);
      void work
        .catch((error: Error) => this.warn(error))
        .then(() => {
          clearTimeout(timer);
          resolve();
        });
    });
  }

  /** An outage raises several errors a second, and one line says as much. */
  private warn(error: Error): void {
    if (performance.now() < this.quietUntil) return;
    this.quietUntil = performance.now() + QUIET_AFTER_WARNING_MS;
    this.runtime.log.warn({ err: error }, 'The queue is in trouble; its work is safe in PostgreSQL');
  }
}
