import { Injectable } from '@nestjs/common';
import { Counter, Gauge, type Registry } from 'prom-client';

import { Runtime } from '#runtime';
import { type Backlog, JobHooks, OwedWorkRepository } from '#store';

const PRIORITIES = ['low', 'normal', 'high', 'retune'] as const;
const ENDED = 'contest_jobs_ended_total';

/** What APIs and workers both report of jobs: the backlog, and the ends that this process committed. */
@Injectable()
export class QueueMetrics {
  constructor(
    { metrics, log }: Runtime,
    hooks: JobHooks,
    private readonly owed: OwedWorkRepository,
  ) {
    // An API and a worker in one process share their registry.
    const ended = (metrics.getSingleMetric(ENDED) as Counter | undefined) ?? this.register(metrics);
    hooks.onEnd(({ id, status, error }) => {
      ended.inc({ status, code: error?.code ?? '' });
      log.info({ jobId: id, status, code: error?.code }, 'A job ended');
    });
  }

  private register(registry: Registry): Counter {
    this.gauge(registry, 'contest_queue_depth', 'Work items that wait for a worker.', (rows) =>
      rows.reduce((sum, { items }) => sum + items, 0),
    );
    this.gauge(registry, 'contest_queue_oldest_seconds', 'How long the oldest of them has waited.', (rows) =>
      Math.max(0, ...rows.map(({ oldestSeconds }) => oldestSeconds)),
    );
    const help = 'Jobs that this process ended, by status and error code.';
    return new Counter({ name: ENDED, help, labelNames: ['status', 'code'], registers: [registry] });
  }

  private gauge(registry: Registry, name: string, help: string, figure: (rows: Backlog[]) => number): void {
    const collect = async (): Promise<void> => {
      // With the database away the figure is unknown, and the other metrics must still be served.
      const backlog = await this.owed.backlog(0).catch(() => null);
      if (!backlog) return gauge.reset();
      for (const priority of PRIORITIES) {
        gauge.set({ priority }, figure(backlog.filter((row) => row.priority === priority)));
      }
    };
    const gauge: Gauge = new Gauge({ name, help, labelNames: ['priority'], registers: [registry], collect });
  }
}
