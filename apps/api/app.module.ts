import { type DynamicModule, Module } from '@nestjs/common';

import { QueueModule } from '#queue';
import { RuntimeModule, type Settings } from '#runtime';
import { StoreModule } from '#store';

import { AccessModule } from './access/access.module.js';
import { DocumentsModule } from './documents/documents.module.js';
import { ExamplesModule } from './examples/examples.module.js';
import { HealthModule } from './health/health.module.js';
import { JobsModule } from './jobs/jobs.module.js';
import { KeysModule } from './keys/keys.module.js';
import { MetaModule } from './meta/meta.module.js';
import { SiteModule } from './site/site.module.js';
import { TunersModule } from './tuners/tuners.module.js';
import { ValidationsModule } from './validations/validations.module.js';
import { WebhooksModule } from './webhooks/webhooks.module.js';

const foundations = [StoreModule, QueueModule, AccessModule, DocumentsModule];
const resources = [
  JobsModule,
  ValidationsModule,
  TunersModule,
  WebhooksModule,
  KeysModule,
  ExamplesModule,
  HealthModule,
  MetaModule,
  SiteModule,
];

@Module({ imports: [...foundations, ...resources] })
export class AppModule {
  static forRoot(settings: Settings): DynamicModule {
    return { module: AppModule, imports: [RuntimeModule.forRoot(settings)] };
  }
}
