import { Injectable } from '@nestjs/common';

import type { Job } from '#contract';

import type { Session } from '../database.js';
import type { Ticket } from './work.types.js';

type EndHook = (transaction: Session, job: Job) => Promise<void>;
type WorkListener = (tickets: readonly Ticket[]) => void;

/** Lets other modules act on a job's life without the store knowing of them. Register in a constructor. */
@Injectable()
export class JobHooks {
  private readonly endHooks: EndHook[] = [];
  private readonly workListeners: WorkListener[] = [];

  /** `hook` runs inside the transaction that ends a job, in whichever process ends it. */
  onEnd(hook: EndHook): void {
    this.endHooks.push(hook);
  }

  /** `listener` hears of work items once they are committed. */
  onWork(listener: WorkListener): void {
    this.workListeners.push(listener);
  }

  async ended(transaction: Session, job: Job): Promise<void> {
    for (const hook of this.endHooks) await hook(transaction, job);
  }

  owed(session: Session, tickets: readonly Ticket[]): void {
    if (tickets.length === 0) return;
    session.afterCommit(() => this.workListeners.forEach((listener) => listener(tickets)));
  }
}
