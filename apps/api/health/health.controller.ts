import { readFileSync } from 'node:fs';

import { Controller, Get } from '@nestjs/common';

import type { Health } from '#contract';
import { WorkQueue } from '#queue';
import { projectPath, Runtime } from '#runtime';
import { Database } from '#store';

import { HttpProblem } from '../http/index.js';

const { version } = JSON.parse(readFileSync(projectPath('package.json'), 'utf8'));

@Controller()
export class HealthController {
  constructor(
    private readonly runtime: Runtime,
    private readonly database: Database,
    private readonly queue: WorkQueue,
  ) {}

  @Get('healthz')
  alive(): Health {
    return { status: 'ok', version };
  }

  @Get('readyz')
  async ready(): Promise<Health> {
    await this.database.ping();
    await this.queue.depth('batch').catch(() => {
      const detail = 'The queue cannot be reached. Jobs are still accepted, and will run when it is back.';
      throw new HttpProblem(503, 'queue-unavailable', detail, { retryAfterSeconds: 2 });
    });
    return { ...this.alive(), queue: this.runtime.settings.redisUrl ? 'redis' : 'postgres' };
  }
}
