import { Injectable } from '@nestjs/common';
import { Counter, Gauge, Histogram } from 'prom-client';

import { Runtime } from '#runtime';
import type { ThreadFailure } from '#runtime/threads';
import { type Claim, JobHooks } from '#store';

const SECONDS = [0.002, 0.01, 0.05, 0.25, 1, 5, 30, 120, 600, 3600];

@Injectable()
export class WorkMetrics {
  private readonly waiting: Histogram<'priority'>;
  private readonly setbacks: Counter<'reason'>;

  constructor(
    private readonly runtime: Runtime,
    hooks: JobHooks,
  ) {
    const registers = [runtime.metrics];
    this.waiting = new Histogram({
      name: 'contest_queue_wait_seconds',
      help: 'Time from when work was owed until a worker claimed it.',
      labelNames: ['priority'],
      buckets: SECONDS,
      registers,
    });
    this.setbacks = new Counter({
      name: 'contest_work_setbacks_total',
      help: 'Threads that failed, work taken over from lost workers, and leases that lapsed.',
      labelNames: ['reason'],
      registers,
    });
    const solving = new Histogram({
      name: 'contest_solve_seconds',
      help: 'Time in the engine of each job with a result, summed over its starts.',
      labelNames: ['task'],
      buckets: SECONDS,
      registers,
    });
    hooks.onEnd(({ task, result }) => {
      if (result) solving.observe({ task }, result.timing.solveMs / 1000);
    });
  }

  claimed({ priority, waitedSeconds }: Claim): void {
    this.waiting.observe({ priority }, Math.max(waitedSeconds, 0));
  }

  setback(reason: ThreadFailure['reason'] | 'taken-over' | 'lease-lost'): void {
    this.setbacks.inc({ reason });
  }

  watchThreads(pools: Record<string, { readonly busy: number }>): void {
    new Gauge({
      name: 'contest_threads_busy',
      help: 'Solver threads at work.',
      labelNames: ['lane'],
      registers: [this.runtime.metrics],
      collect(): void {
        for (const [lane, { busy }] of Object.entries(pools)) this.set({ lane }, busy);
      },
    });
  }
}
