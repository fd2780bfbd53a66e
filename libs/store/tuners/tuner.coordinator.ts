import { isDeepStrictEqual } from 'node:util';

import { Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';

import type { Revision, TunerPolicy } from '#contract';
import { Runtime } from '#runtime';

import { Database, type Session } from '../database.js';
import { JobStopRepository } from '../jobs/job-stop.repository.js';
import { JobHooks } from '../jobs/job.hooks.js';
import { JobRepository } from '../jobs/job.repository.js';
import type { EndedJob } from '../jobs/job.types.js';
import { retuneDocument } from './retune.document.js';
import { RevisionWriter } from './revision.writer.js';
import { lockTuner } from './tuner.lock.js';
import { TunerRepository } from './tuner.repository.js';
import { settle, supersedes } from './tuner.rules.js';
import type { Draft, RevisionReceipt, RevisionRequest, Settlement, TunerState } from './tuner.types.js';
import { Turnstile } from './turnstile.js';

const SUPERSEDED: Settlement = { outcome: 'superseded', design: null, improvement: null, error: null };

/** A tuner that is locked, with the transaction that holds it. */
interface Turn {
  readonly transaction: Session;
  readonly state: TunerState;
  readonly writer: RevisionWriter;
}

/**
 * Orders a tuner's revisions, in whatever processes their requests arrive and their jobs end.
 *
 * A tuner has one job at a time. A revision that finds one waits as a draft, and the transaction that ends
 * the job starts the next. So a pending revision always has a job or is behind one, and since no job is ever
 * lost, neither is an event.
 */
@Injectable()
export class TunerCoordinator {
  private readonly turnstile = new Turnstile();
  private readonly settled: Counter<'outcome'>;

  constructor(
    private readonly database: Database,
    private readonly tuners: TunerRepository,
    private readonly jobs: JobRepository,
    private readonly stops: JobStopRepository,
    private readonly runtime: Runtime,
    hooks: JobHooks,
  ) {
    hooks.onRetuneEnd((transaction, tuner, job) => this.onJobEnd(transaction, tuner, job));
    this.settled = runtime.counter('contest_revisions_total', 'Tuner revisions settled.', ['outcome']);
  }

  /** Creates the tuner or replaces its problem. Sending what it already has changes nothing. */
  define(request: RevisionRequest, draft: Draft, policy: TunerPolicy): Promise<RevisionReceipt> {
    return this.revise(request, { create: true }, async (turn) => {
      const { transaction, state, writer } = turn;
      const same =
        state.problemHash === draft.document.problemHash && isDeepStrictEqual(state.policy, policy);
      if (same && state.definitionStands) {
        const revision = await this.tuners.findRevision(state.name, state.definition, transaction);
        return { status: 'repeated', revision: revision! };
      }
      await writer.define(draft.document, policy);
      return this.enqueue(turn, request, 'definition', draft, null);
    });
  }

  /** `definition` is the revision of the base problem from which `draft` was made. */
  report(
    request: RevisionRequest,
    event: Revision['event'],
    draft: Draft,
    definition: number,
  ): Promise<RevisionReceipt> {
    return this.revise(request, { create: false }, async (turn) =>
      turn.state.definition === definition
        ? this.enqueue(turn, request, 'event', draft, event)
        : { status: 'redefined' },
    );
  }

  rollBack(request: RevisionRequest, rollbackOf: number): Promise<RevisionReceipt> {
    return this.revise(request, { create: false }, async (turn) => {
      const { transaction, state, writer } = turn;
      const target = await this.tuners.findRevision(state.name, rollbackOf, transaction);
      if (!target?.design) return { status: 'no-design', target };
      await this.supersede(turn, 'rollback');
      const job = await this.tuners.findDesignJob(state.name, rollbackOf, transaction);
      const { revision } = await writer.append(request, { cause: 'rollback', rollbackOf, job });
      const settlement = {
        outcome: 'adopted',
        design: target.design,
        improvement: null,
        error: null,
      } as const;
      return { status: 'accepted', revision: await this.settle(turn, revision, settlement) };
    });
  }

  private revise(
    request: RevisionRequest,
    { create }: { create: boolean },
    change: (turn: Turn) => Promise<RevisionReceipt>,
  ): Promise<RevisionReceipt> {
    const { tuner: name } = request;
    return this.turnstile.run(name, async () => {
      let before: TunerState | undefined;
      const receipt = await this.database.transaction<RevisionReceipt>(async (transaction) => {
        if (create) await transaction.query`INSERT INTO tuner (name) VALUES (${name}) ON CONFLICT DO NOTHING`;
        const turn = await takeTurn(transaction, name);
        if (!turn) return { status: 'no-tuner' };
        before = turn.state;
        return (await this.tuners.findRepeat(request, transaction)) ?? change(turn);
      });
      if (receipt.status === 'accepted') await this.stopSupersededJob(before!, receipt.revision);
      return receipt;
    });
  }

  private async enqueue(
    turn: Turn,
    request: RevisionRequest,
    cause: 'definition' | 'event',
    draft: Draft,
    event: Revision['event'],
  ): Promise<RevisionReceipt> {
    await this.supersede(turn, cause);
    const work = turn.state.running ? { draft } : { job: await this.createJob(turn, cause, draft, request) };
    return { status: 'accepted', revision: await turn.writer.append(request, { cause, event, ...work }) };
  }

  private async supersede(turn: Turn, cause: Revision['cause']): Promise<void> {
    for (const pending of turn.state.pending) {
      if (supersedes(cause, pending)) await this.settle(turn, pending.revision, SUPERSEDED);
    }
  }

  /**
   * Done after the commit: a job's end locks the job and then the tuner, so the other order could deadlock.
   * If this process dies first, the job runs its course and the waiting revision is only late.
   */
  private async stopSupersededJob(
    { running, pending }: TunerState,
    { cause, createdBy }: Revision,
  ): Promise<void> {
    if (!running || running.stopping) return;
    if (pending.some((revision) => revision.job === running.job && !supersedes(cause, revision))) return;
    await this.stops.stop(running.job, 'cancelled', createdBy).catch((err: unknown) => {
      this.runtime.log.warn({ err, jobId: running.job }, 'Could not stop a superseded re-tune');
    });
  }

  private async onJobEnd(transaction: Session, tuner: string, job: EndedJob): Promise<void> {
    const turn = await takeTurn(transaction, tuner);
    if (turn?.state.running?.job !== job.id) return;
    const { state, writer } = turn;
    const own = state.pending.find((revision) => revision.job === job.id);
    const next = state.pending.find((revision) => revision.job === null);

    const settled = own && (await this.settle(turn, own.revision, settle(own.cause, job, state), job.id));
    if (next) {
      const { draft, ...sender } = await writer.readDraft(next.revision);
      const now = { ...turn, state: { ...state, design: settled?.design ?? state.design } };
      await writer.launch(next.revision, await this.createJob(now, next.cause, draft, sender));
    } else if (!own) {
      await writer.release();
    }
  }

  private async createJob(
    { transaction, state }: Turn,
    cause: Revision['cause'],
    draft: Draft,
    { actor, keyId }: Pick<RevisionRequest, 'actor' | 'keyId'>,
  ): Promise<string> {
    const document = cause === 'event' ? retuneDocument(draft, state.design, state.policy) : draft.document;
    const job = await this.jobs.create(
      { document, priority: 'retune', actor, keyId, tuner: state.name },
      transaction,
    );
    return job.id;
  }

  private async settle(
    { transaction, writer }: Turn,
    number: number,
    settlement: Settlement,
    ended?: string,
  ): Promise<Revision> {
    const settled = await writer.settle(number, settlement, ended);
    const { tuner, revision, outcome, job: jobId, improvement } = settled;
    transaction.afterCommit(() => {
      this.settled.inc({ outcome });
      this.runtime.log.info({ tuner, revision, outcome, jobId, improvement }, 'Revision settled');
    });
    return settled;
  }
}

async function takeTurn(transaction: Session, name: string): Promise<Turn | null> {
  const state = await lockTuner(transaction, name);
  return state && { transaction, state, writer: new RevisionWriter(transaction, state) };
}
