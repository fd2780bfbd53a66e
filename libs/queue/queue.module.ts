import { Global, Module } from '@nestjs/common';

import { StoreModule } from '#store';

import { QueueMetrics } from './queue.metrics.js';
import { WorkQueue } from './work.queue.js';

/** In a process that imports this, work is offered to the queue as soon as it is committed. */
@Global()
@Module({ imports: [StoreModule], providers: [WorkQueue, QueueMetrics], exports: [WorkQueue] })
export class QueueModule {}
