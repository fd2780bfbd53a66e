import { Module } from '@nestjs/common';

import { LeaseKeeper } from './lease.keeper.js';
import { Reconciler } from './reconciler.service.js';
import { WorkLedger } from './work.ledger.js';
import { WorkMetrics } from './work.metrics.js';
import { WorkProcessor } from './work.processor.js';

@Module({ providers: [WorkProcessor, WorkLedger, WorkMetrics, LeaseKeeper, Reconciler] })
export class WorkModule {}
