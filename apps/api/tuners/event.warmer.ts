import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';

import { Runtime } from '#runtime';
import { TunerRepository } from '#store';

import { DocumentService } from '../documents/document.service.js';

const NO_CHANGE = { body: Buffer.from('{"set": {}}'), headers: {} };

/**
 * The first event may be the fault that the tuner is there for. So as soon as a tuner exists, every API
 * starts its thread for events and runs it once, which takes many control periods from cold.
 */
@Injectable()
export class EventWarmer implements OnApplicationBootstrap, OnModuleDestroy {
  private unsubscribe = (): void => {};

  constructor(
    private readonly tuners: TunerRepository,
    private readonly documents: DocumentService,
    private readonly runtime: Runtime,
  ) {}

  onApplicationBootstrap(): void {
    const warm = (): void => {
      this.warm().catch((err: unknown) => this.runtime.log.debug({ err }, 'Could not warm the event thread'));
    };
    this.unsubscribe = this.tuners.onDefinition(warm);
    warm();
  }

  onModuleDestroy(): void {
    this.unsubscribe();
  }

  private async warm(): Promise<void> {
    const [tuner] = await this.tuners.list(1);
    const base = tuner && (await this.tuners.findBase(tuner.name));
    if (!base) return;
    this.unsubscribe();
    await this.documents.callUrgently('readEvent', NO_CHANGE, base);
  }
}
