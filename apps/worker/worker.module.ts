import { type DynamicModule, Module } from '@nestjs/common';

import { QueueModule } from '#queue';
import { RuntimeModule, type Settings } from '#runtime';
import { StoreModule, TuningModule } from '#store';

import { WebhooksModule } from './webhooks/webhooks.module.js';
import { WorkModule } from './work/work.module.js';

@Module({
  imports: [StoreModule, QueueModule, WorkModule, TuningModule, WebhooksModule],
})
export class WorkerModule {
  static forRoot(settings: Settings): DynamicModule {
    return { module: WorkerModule, imports: [RuntimeModule.forRoot(settings)] };
  }
}
