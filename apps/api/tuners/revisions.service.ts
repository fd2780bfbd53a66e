import { Injectable } from '@nestjs/common';

import type { Revision, Rollback } from '#contract';
import { withRightOfWay } from '#runtime/threads';
import { type RevisionReceipt, TunerCoordinator, TunerRepository } from '#store';

import { accepted, DocumentService } from '../documents/document.service.js';
import {
  DEFAULT_LIMIT,
  HttpProblem,
  type Page,
  type PageQuery,
  type Patience,
  readCursor,
  toPage,
  waitedOr,
} from '../http/index.js';
import type { Message } from './event.envelope.js';
import { noSuchTuner, type Order, revisionOf, toRequest } from './revision.request.js';

export type RevisionQuery = PageQuery & { readonly at?: string };

/** An event is compiled again if the problem was replaced meanwhile, this many times in all. */
const COMPILE_TRIES = 5;

@Injectable()
export class RevisionsService {
  constructor(
    private readonly tuners: TunerRepository,
    private readonly coordinator: TunerCoordinator,
    private readonly documents: DocumentService,
  ) {}

  /** Under `contest serve`, batch jobs pause for it. */
  report(order: Order, message: Message, patience: Patience): Promise<Revision> {
    return withRightOfWay(() => this.retune(order, message, patience));
  }

  async rollBack(order: Order, { revision }: Rollback): Promise<Revision> {
    const receipt = await this.coordinator.rollBack(toRequest(order, 'rollback', String(revision)), revision);
    return revisionOf(receipt, order.tuner);
  }

  async get(name: string, number: number, patience: Patience): Promise<Revision> {
    const revision = await this.tuners.findSettled(name, number, patience);
    if (revision) return revision;
    await this.requireTuner(name);
    throw new HttpProblem(404, 'not-found', `The tuner ${name} has no revision ${number}.`);
  }

  async list(name: string, { at, limit = DEFAULT_LIMIT, cursor }: RevisionQuery): Promise<Page<Revision>> {
    await this.requireTuner(name);
    if (at !== undefined) {
      const inForce = await this.tuners.findInForce(name, new Date(at));
      return { items: inForce ? [inForce] : [], nextCursor: null };
    }
    const revisions = await this.tuners.listRevisions(name, limit + 1, readCursor(cursor, ['integer'])?.[0]);
    return toPage(
      revisions,
      limit,
      ({ revision }) => [revision],
      (revision) => revision,
    );
  }

  private async retune(order: Order, message: Message, patience: Patience): Promise<Revision> {
    let receipt = await this.offer(order, message);
    for (let tries = 1; receipt.status === 'redefined' && tries < COMPILE_TRIES; tries++) {
      receipt = await this.offer(order, message);
    }
    const revision = revisionOf(receipt, order.tuner);
    if (revision.outcome !== 'pending' || patience.seconds === 0) return revision;
    return waitedOr(revision, this.tuners.findSettled(order.tuner, revision.revision, patience));
  }

  private async offer(order: Order, message: Message): Promise<RevisionReceipt> {
    const base = await this.tuners.findBase(order.tuner);
    if (!base) return { status: 'no-tuner' };
    const { attributes, outcome } = await this.documents.callUrgently('readEvent', message, base);
    const request = toRequest(order, 'event', message.body, attributes);
    // A retry gets its first answer, even if the problem has since changed so as to refuse the event.
    const repeat = outcome.status === 'faulty' && (await this.tuners.findRepeat(request));
    if (repeat) return repeat;
    const { event, draft } = accepted(outcome);
    return this.coordinator.report(request, event, draft, base.definition);
  }

  private async requireTuner(name: string): Promise<void> {
    if (!(await this.tuners.find(name))) throw noSuchTuner(name);
  }
}
