import { Injectable } from '@nestjs/common';

import type { Session } from '../database.js';
import type { EndedJob } from './job.types.js';
import type { Ticket } from './work.types.js';

type RetuneHook = (transaction: Session, tuner: string, job: EndedJob) => Promise<void>;
type EndListener = (job: EndedJob) => void;
type WorkListener = (tickets: readonly Ticket[]) => void;

/** Lets other modules act on a job's life without the store knowing of them. Register in a constructor. */
@Injectable()
export class JobHooks {
  private readonly retuneHooks: RetuneHook[] = [];
  private readonly endListeners: EndListener[] = [];
  private readonly workListeners: WorkListener[] = [];

  /** `hook` runs inside the transaction that ends a tuner's job, in whichever process ends it. */
  onRetuneEnd(hook: RetuneHook): void {
    this.retuneHooks.push(hook);
  }

  /** `listener` hears of each job that this process ends, once that is committed. */
  onEnd(listener: EndListener): void {
    this.endListeners.push(listener);
  }

  /** `listener` hears of work items once they are committed. */
  onWork(listener: WorkListener): void {
    this.workListeners.push(listener);
  }

  async ended(session: Session, job: EndedJob): Promise<void> {
    session.afterCommit(() => this.endListeners.forEach((listener) => listener(job)));
    if (job.tuner !== null) for (const hook of this.retuneHooks) await hook(session, job.tuner, job);
  }

  owed(session: Session, tickets: readonly Ticket[]): void {
    if (tickets.length === 0) return;
    session.afterCommit(() => this.workListeners.forEach((listener) => listener(tickets)));
  }
}
