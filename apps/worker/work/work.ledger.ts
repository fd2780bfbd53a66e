import { hostname } from 'node:os';

import { Injectable } from '@nestjs/common';

import { ENGINE_VERSION } from '#codesign';
import { Runtime } from '#runtime';
import {
  type Claim,
  Database,
  JobStopRepository,
  type Lease,
  LeaseRepository,
  type Receipt,
  type Report,
  ReportRepository,
  type StoredTask,
} from '#store';

/** The store as this worker uses it: in its own name, and waiting out any outage until it is closed. */
@Injectable()
export class WorkLedger {
  readonly actor = `worker:${hostname()}:${process.pid}`;
  private readonly closing = new AbortController();

  constructor(
    private readonly runtime: Runtime,
    private readonly database: Database,
    private readonly leases: LeaseRepository,
    private readonly reports: ReportRepository,
    private readonly stops: JobStopRepository,
  ) {}

  get closed(): boolean {
    return this.closing.signal.aborted;
  }

  claim(item: string): Promise<Claim | null> {
    const leaseSeconds = this.runtime.settings.lockSeconds;
    return this.patiently(() =>
      this.leases.claim(item, { actor: this.actor, engineVersion: ENGINE_VERSION, leaseSeconds }),
    );
  }

  tasks(jobId: string): Promise<StoredTask[]> {
    return this.patiently(() => this.leases.tasks(jobId));
  }

  store(lease: Lease, report: Report): Promise<Receipt | null> {
    return this.patiently(() => this.reports.store(lease, report, this.actor));
  }

  release(lease: Lease, outcome: { crashed: boolean }): Promise<boolean> {
    return this.patiently(() => this.leases.release(lease, outcome));
  }

  /** Tells every worker that the job is past its time limit. If this fails, the reconciler says so again. */
  timeOut(jobId: string): void {
    this.stops
      .stop(jobId, 'time-limit', this.actor)
      .catch((err: unknown) =>
        this.runtime.log.warn({ err, jobId }, 'Could not stop a job at its time limit'),
      );
  }

  close(): void {
    this.closing.abort();
  }

  private patiently<T>(work: () => Promise<T>): Promise<T> {
    return this.database.patiently(work, this.closing.signal);
  }
}
