import { type DynamicModule, Module } from '@nestjs/common';

import { Runtime } from './runtime.js';
import type { Settings } from './settings.js';

/** Lets any provider inject `Runtime`. */
@Module({})
export class RuntimeModule {
  static forRoot(settings: Settings): DynamicModule {
    const providers = [{ provide: Runtime, useValue: Runtime.of(settings) }];
    return { module: RuntimeModule, global: true, providers, exports: [Runtime] };
  }
}
