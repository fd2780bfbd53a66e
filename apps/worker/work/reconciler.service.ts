import { setTimeout as sleep } from 'node:timers/promises';

import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';

import { laneOf, LANES, WorkQueue } from '#queue';
import { Runtime } from '#runtime';
import { type Backlog, isDatabaseUnavailable, OwedWorkRepository, type Ticket } from '#store';

import { Shortfall } from './shortfall.js';
import { WorkLedger } from './work.ledger.js';

const PERIOD_MS = 500;
/** Work younger than this may still be on its way into the queue. */
const IN_TRANSIT_SECONDS = 0.5;
/** After an outage every lease has lapsed, and its holder gets this long to renew it. */
const AMNESTY_MS = 2_000;
const OFFER_BATCH = 1_000;

/** Offers the queue whatever PostgreSQL says is owed and the queue lacks. Every worker runs one. */
@Injectable()
export class Reconciler implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly closing = new AbortController();
  private readonly shortfalls = LANES.map(() => new Shortfall());
  private amnestyUntil = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly owed: OwedWorkRepository,
    private readonly queue: WorkQueue,
    private readonly ledger: WorkLedger,
  ) {}

  onApplicationBootstrap(): void {
    void this.loop(this.closing.signal);
  }

  onModuleDestroy(): void {
    this.closing.abort();
  }

  private async loop(signal: AbortSignal): Promise<void> {
    while (await sleep(PERIOD_MS, true, { signal }).catch(() => false)) {
      try {
        for (const jobId of await this.owed.overdue()) this.ledger.timeOut(jobId);
        if (performance.now() > this.amnestyUntil) await this.queue.offer(await this.owed.abandoned());
        await this.refill();
      } catch (err) {
        if (isDatabaseUnavailable(err)) this.amnestyUntil = performance.now() + AMNESTY_MS;
        else if (!signal.aborted) this.runtime.log.error({ err }, 'Could not reconcile the queue');
      }
    }
  }

  /** Compares counts, which is cheap, and offers a lane's work again only if the queue holds too little. */
  private async refill(): Promise<void> {
    // The queue is counted first, so that work claimed in between does not look lost. One that is away waits.
    const depths = await Promise.all(LANES.map((lane) => this.queue.depth(lane).catch(() => Infinity)));
    const backlog = await this.owed.backlog(IN_TRANSIT_SECONDS);
    for (const [at, lane] of LANES.entries()) {
      const inLane = (work: Backlog | Ticket): boolean => laneOf(work) === lane;
      if (!this.shortfalls[at].persists(depths[at], backlog.filter(inLane))) continue;
      const tickets = (await this.owed.waiting()).filter(inLane);
      this.runtime.log.warn({ lane, items: tickets.length }, 'Refilling the queue from PostgreSQL');
      for (let from = 0; from < tickets.length; from += OFFER_BATCH) {
        await this.queue.offer(tickets.slice(from, from + OFFER_BATCH));
      }
    }
  }
}
