import { Injectable } from '@nestjs/common';

import type { Tuner } from '#contract';
import { TunerCoordinator, TunerRepository } from '#store';

import { accepted, DocumentService } from '../documents/document.service.js';
import {
  DEFAULT_LIMIT,
  type Page,
  type PageQuery,
  type Patience,
  readCursor,
  toPage,
} from '../http/index.js';
import type { Message } from './event.envelope.js';
import { noSuchTuner, type Order, revisionOf, toRequest } from './revision.request.js';

@Injectable()
export class TunersService {
  constructor(
    private readonly tuners: TunerRepository,
    private readonly coordinator: TunerCoordinator,
    private readonly documents: DocumentService,
  ) {}

  /** `pending` is about the definition's own revision: events may have followed it. */
  async define(
    order: Order,
    message: Message,
    patience: Patience,
  ): Promise<{ tuner: Tuner; pending: boolean }> {
    const { draft, policy } = accepted(await this.documents.call('readDefinition', message));
    const receipt = await this.coordinator.define(
      toRequest(order, 'definition', message.body),
      draft,
      policy,
    );
    const { revision } = revisionOf(receipt, order.tuner);
    const settled = await this.tuners.findSettled(order.tuner, revision, patience);
    return { tuner: (await this.tuners.find(order.tuner))!, pending: settled?.outcome === 'pending' };
  }

  /** Waits, for as long as the client will, until the tuner is one that it does not already have. */
  async get(name: string, isNew: (tuner: Tuner) => boolean, patience: Patience): Promise<Tuner> {
    const tuner = await this.tuners.findWhen(name, isNew, patience);
    if (!tuner) throw noSuchTuner(name);
    return tuner;
  }

  async problem(name: string): Promise<string> {
    const base = await this.tuners.findBase(name);
    if (!base) throw noSuchTuner(name);
    return base.problem;
  }

  async list({ limit = DEFAULT_LIMIT, cursor }: PageQuery): Promise<Page<Tuner>> {
    const tuners = await this.tuners.list(limit + 1, readCursor(cursor, ['text'])?.[0]);
    return toPage(
      tuners,
      limit,
      ({ name }) => [name],
      (tuner) => tuner,
    );
  }
}
