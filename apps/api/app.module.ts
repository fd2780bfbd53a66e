import { type DynamicModule, Module } from '@nestjs/common';

import { QueueModule } from '#queue';
import { RuntimeModule, type Settings } from '#runtime';
import { StoreModule } from '#store';

import { AccessModule } from './access/access.module.js';
import { KeysModule } from './keys/keys.module.js';
import { MetaModule } from './meta/meta.module.js';
import { SiteModule } from './site/site.module.js';

@Module({
  imports: [
    // What every resource stands on.
    StoreModule,
    QueueModule,
    AccessModule,
    // The resources.
    KeysModule,
    MetaModule,
    SiteModule,
  ],
})
export class AppModule {
  static forRoot(settings: Settings): DynamicModule {
    return { module: AppModule, imports: [RuntimeModule.forRoot(settings)] };
  }
}
