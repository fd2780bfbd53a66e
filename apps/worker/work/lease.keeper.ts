import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';

import { Runtime } from '#runtime';
import { isDatabaseUnavailable, LeaseRepository } from '#store';

import type { WorkRun } from './work.run.js';

/** Renews the leases of this worker's runs, and halts any whose job must stop or whose lease has gone. */
@Injectable()
export class LeaseKeeper implements OnModuleInit, OnApplicationShutdown {
  readonly runs = new Set<WorkRun>();
  private timer?: NodeJS.Timeout;
  private renewing = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly leases: LeaseRepository,
  ) {}

  onModuleInit(): void {
    // Far more often than a long lease needs, so that a stop is heard even if its notification is not.
    const period = Math.min(500, (1000 * this.runtime.settings.lockSeconds) / 4);
    this.timer = setInterval(() => void (this.renewing === 0 && this.renew()), period);
    this.leases.onStop(() => void this.renew());
  }

  onApplicationShutdown(): void {
    clearInterval(this.timer);
  }

  private async renew(): Promise<void> {
    const holders = [...this.runs].flatMap((run) => (run.lease ? [{ run, lease: run.lease }] : []));
    if (holders.length === 0) return;
    this.renewing++;
    try {
      const leases = holders.map(({ lease }) => lease);
      const held = await this.leases.renew(leases, this.runtime.settings.lockSeconds);
      for (const { run, lease } of holders) {
        const state = held.find(({ item, attempt }) => item === lease.item && attempt === lease.attempt);
        if (!state || state.stop) run.halt(state?.stop);
      }
    } catch (err) {
      if (!isDatabaseUnavailable(err)) this.runtime.log.error({ err }, 'Could not renew leases');
    } finally {
      this.renewing--;
    }
  }
}
