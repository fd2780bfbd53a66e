import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';

import { type Lane, LANES, WorkQueue } from '#queue';
import { Runtime } from '#runtime';
import { ThreadPool, withRightOfWay } from '#runtime/threads';

import type { Solver } from '../solver/solver.thread.js';
import { LeaseKeeper } from './lease.keeper.js';
import { WorkLedger } from './work.ledger.js';
import { WorkMetrics } from './work.metrics.js';
import { WorkRun } from './work.run.js';

const SOLVER = new URL('../solver/solver.thread.js', import.meta.url);
/** However few its cores, a worker begins this many re-tunes at once, so that slow tuners hold up no other. */
const FEWEST_RETUNES = 4;

/** Takes entries from the queue, one for each free thread, and runs the work items that they name. */
@Injectable()
export class WorkProcessor implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly sizes: Record<Lane, number>;
  private readonly pools: Record<'retune' | 'batch', ThreadPool<Solver>>;
  private readonly consumers: { close(): Promise<void> }[] = [];
  private readonly inProgress = new Map<Promise<void>, Lane>();
  private closing = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly queue: WorkQueue,
    private readonly ledger: WorkLedger,
    private readonly keeper: LeaseKeeper,
    private readonly metrics: WorkMetrics,
  ) {
    const { threads, threadMemoryMb: memoryMb } = runtime.settings;
    this.sizes = { retune: Math.max(threads, FEWEST_RETUNES), 'retune-rest': threads, batch: threads };
    const common = { entry: SOLVER, warm: 1, memoryMb };
    this.pools = {
      // One pool serves both lanes of re-tunes, so that each finds the threads that the other has warmed.
      retune: new ThreadPool({ ...common, size: this.sizes.retune + this.sizes['retune-rest'] }),
      batch: new ThreadPool({ ...common, size: threads, background: true }),
    };
    metrics.watchThreads(this.pools);
  }

  async onApplicationBootstrap(): Promise<void> {
    await Promise.all(Object.values(this.pools).map((pool) => pool.start()));
    for (const lane of LANES) {
      this.consumers.push(
        await this.queue.consume(lane, this.sizes[lane], (item) => this.handle(lane, item)),
      );
    }
    this.queue.takeOwnRetunes((item) => {
      // While one runs, another worker may be better placed, and others may be waiting their turn.
      const idle = !this.closing && ![...this.inProgress.values()].includes('retune');
      if (idle) void this.handle('retune', item);
      return idle;
    });
  }

  /** Each run stores a checkpoint and hands its item back. One that cannot in time is left to its lease. */
  async onModuleDestroy(): Promise<void> {
    this.closing = true;
    const closed = this.consumers.map((consumer) => consumer.close());
    for (const run of this.keeper.runs) run.halt();
    const deadline = setTimeout(() => void this.abandon(), 1000 * this.runtime.settings.shutdownSeconds);
    await Promise.all(closed);
    while (this.inProgress.size > 0) await Promise.all(this.inProgress.keys());
    clearTimeout(deadline);
    await this.abandon();
  }

  private async abandon(): Promise<void> {
    this.ledger.close();
    await Promise.all(Object.values(this.pools).map((pool) => pool.close()));
  }

  /** Settles as soon as the thread is free, so that the next job is fetched while this one's end is stored. */
  private handle(lane: Lane, item: string): Promise<void> {
    return new Promise((resolve) => {
      // A re-tune's last write is what its client waits for, so nothing is set to compete with it.
      const work = (): Promise<void> => this.process(lane, item, lane === 'retune' ? () => {} : resolve);
      const done = (lane === 'batch' ? work() : withRightOfWay(work))
        .catch((err: unknown) =>
          this.runtime.log.error({ err, item }, 'A work item is left for its lease to lapse'),
        )
        .finally(() => {
          this.inProgress.delete(done);
          resolve();
        });
      this.inProgress.set(done, lane);
    });
  }

  private async process(lane: Lane, item: string, threadFreed: () => void): Promise<void> {
    const { ledger, metrics, keeper } = this;
    const claim = await ledger.claim(item);
    if (!claim) return;
    const { jobId, attempt } = claim.lease;
    const log = this.runtime.log.child({ jobId, start: claim.task?.task.start ?? undefined, attempt });
    metrics.claimed(claim);
    if (claim.takenOver) {
      metrics.setback('taken-over');
      log.warn('Took over from a worker that was lost');
    } else log.debug('Claimed work');

    const pool = lane === 'batch' ? this.pools.batch : this.pools.retune;
    const run = new WorkRun(claim, { pool, ledger, metrics, log, threadFreed });
    if (this.closing) run.halt();
    keeper.runs.add(run);
    await run.run().finally(() => keeper.runs.delete(run));
  }
}
