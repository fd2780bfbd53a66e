import type { StopReason } from '#codesign';
import type { Logger } from '#runtime';
import { type Thread, ThreadFailure, type ThreadPool } from '#runtime/threads';
import type { Claim, Lease, Report, StoredTask } from '#store';

import type { Solver } from '../solver/solver.thread.js';
import type { JobBrief } from '../solver/stint.js';
import { crashedTooOften, MAX_CRASHES, MAX_TAKEOVERS, workersLost } from './failures.js';
import type { WorkLedger } from './work.ledger.js';
import type { WorkMetrics } from './work.metrics.js';

/** A thread that has not heeded an interrupt by now is killed, and the last checkpoint stands. */
const GRACE_MS = 400;
/** Gathering a stopped job's result solves nothing, though it may have to compile the document. */
const GATHER_TIMEOUT_MS = 120_000;

export interface RunContext {
  readonly pool: ThreadPool<Solver>;
  readonly ledger: WorkLedger;
  readonly metrics: WorkMetrics;
  readonly log: Logger;
  /** Called when all that is left is a last write, so that the thread can be given other work. */
  readonly threadFreed: () => void;
}

/** One claim of a work item, seen through until the item is done, handed back or lost. */
export class WorkRun {
  /** Null once the item is no longer this run's. */
  lease: Lease | null;
  private readonly job: JobBrief;
  private stop: StopReason | null;
  private halted = false;
  private crashes: number;
  private thread?: Thread<Solver>;

  constructor(
    private readonly claim: Claim,
    private readonly context: RunContext,
  ) {
    const { lease, stop, crashes, resolved, replay, engineVersion } = claim;
    this.job = { resolved, replay, engineVersion };
    this.lease = lease;
    this.stop = stop;
    this.crashes = crashes;
  }

  /** Makes the thread pause. With a reason the job is then ended; without one the item is handed back. */
  halt(stop: StopReason | null = null): void {
    this.stop ??= stop;
    this.halted = true;
    this.thread?.interrupt(GRACE_MS);
  }

  async run(): Promise<void> {
    const { ledger } = this.context;
    const { lease, secondsLeft, takeovers } = this.claim;
    const timeLimit = this.stop
      ? undefined
      : setTimeout(() => ledger.timeOut(lease.jobId), 1000 * secondsLeft);
    try {
      const last = takeovers >= MAX_TAKEOVERS ? workersLost() : await this.work();
      if (last) {
        this.context.threadFreed();
        await this.save(last);
      }
      if (this.lease) await this.handBack(this.lease);
    } catch (error) {
      await this.recover(error);
    } finally {
      clearTimeout(timeLimit);
    }
  }

  /** Gives the report that ends the job, if this run gets that far. */
  private async work(): Promise<Report | null> {
    const { pool, ledger } = this.context;
    const last = this.stop ? null : await pool.use((thread) => this.solve(thread));
    if (last || !this.stop || !this.lease) return last;
    await this.save({ created: [], advances: [], sequel: { kind: 'leave' } });
    if (!this.lease) return null;
    const tasks = await ledger.tasks(this.lease.jobId);
    return pool.use((thread) => thread.call('takeStep', [this.job, tasks, this.stop], GATHER_TIMEOUT_MS));
  }

  private async solve(thread: Thread<Solver>): Promise<Report | null> {
    this.thread = thread;
    try {
      const { task, first, lease } = this.claim;
      let known: StoredTask[] | null = first ? [] : null;
      if (task && !this.halted) await this.follow(thread, thread.call('takeTask', [this.job, task]));
      // The lease outlasts a task only if that was the last of its round.
      for (; this.lease && !this.halted; known = null) {
        const tasks = known ?? (await this.context.ledger.tasks(lease.jobId));
        if (this.halted) break;
        const last = await this.follow(thread, thread.call('takeStep', [this.job, tasks, null]));
        if (last) return last;
      }
    } catch (error) {
      if (!wasStopped(error)) throw error;
    } finally {
      this.thread = undefined;
    }
    return null;
  }

  /** Stores a stint's reports, each while the thread works on the next, but for one that ends the job. */
  private async follow(thread: Thread<Solver>, first: Promise<Report>): Promise<Report | null> {
    for (let slice: Promise<Report> | null = first; slice;) {
      const report: Report = await slice;
      if (report.sequel.kind === 'end') return report;
      slice = report.sequel.kind === 'continue' && !this.halted ? thread.call('proceed', []) : null;
      const saved = this.save(report);
      saved.catch(() => this.halt());
      // The thread goes back to the pool only when it is idle, whichever of the two fails.
      await Promise.allSettled([saved, slice]);
      await saved;
    }
    return null;
  }

  private async save(report: Report): Promise<void> {
    const { lease } = this;
    if (!lease) return;
    const receipt = await this.context.ledger.store(lease, report);
    this.lease = receipt?.lease ?? null;
    if (receipt?.stop) this.halt(receipt.stop);
    if (report.advances.length > 0) this.crashes = 0;
    if (receipt) return;
    this.halt();
    // If the report did land and only its answer was lost, the item is still ours to give back.
    await this.handBack(lease);
  }

  private async handBack(lease: Lease, crashed = false): Promise<void> {
    const { ledger, metrics, log } = this.context;
    if (await ledger.release(lease, { crashed })) return;
    metrics.setback('lease-lost');
    log.warn('The lease had lapsed, so this worker wrote nothing more');
  }

  private async recover(error: unknown): Promise<void> {
    const { ledger, metrics, log } = this.context;
    if (!this.lease || ledger.closed) return;
    if (wasStopped(error)) return this.handBack(this.lease);
    const crashes = this.crashes + 1;
    metrics.setback(error instanceof ThreadFailure ? error.reason : 'crashed');
    log.error({ err: error, crashes }, 'A work item crashed');
    if (crashes < MAX_CRASHES) await this.handBack(this.lease, true);
    else await this.save(crashedTooOften(error));
  }
}

function wasStopped(error: unknown): boolean {
  return error instanceof ThreadFailure && error.reason === 'stopped';
}
