import type { Logger } from 'pino';
import { collectDefaultMetrics, Counter, Registry } from 'prom-client';

import { createLogger } from './logger.js';
import type { Settings } from './settings.js';

const runtimes = new WeakMap<Settings, Runtime>();
let processMetrics: Registry | undefined;

/** What every part of a running service shares: its settings, its log and its metrics. */
export class Runtime {
  readonly log: Logger;
  readonly metrics = new Registry();

  private constructor(readonly settings: Settings) {
    this.log = createLogger(settings);
  }

  /** An API and a worker started from the same settings object share one runtime, and so one /metrics. */
  static of(settings: Settings): Runtime {
    const runtime = runtimes.get(settings) ?? new Runtime(settings);
    runtimes.set(settings, runtime);
    return runtime;
  }

  /** The counter of this name, which the API and the worker of one process may both ask for. */
  counter<Label extends string>(name: string, help: string, labelNames: Label[]): Counter<Label> {
    const existing = this.metrics.getSingleMetric(name) as Counter<Label> | undefined;
    return existing ?? new Counter({ name, help, labelNames, registers: [this.metrics] });
  }

  /** The service's metrics and those of the Node process, in the Prometheus text format. */
  scrape(): Promise<string> {
    // The process collectors cannot be stopped, so they start once, and only if someone scrapes.
    if (!processMetrics) collectDefaultMetrics({ register: (processMetrics = new Registry()) });
    return Registry.merge([this.metrics, processMetrics]).metrics();
  }
}
