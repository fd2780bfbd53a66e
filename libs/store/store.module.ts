import { Global, Module } from '@nestjs/common';

import { Database } from './database.js';
import { JobEventRepository } from './jobs/job-event.repository.js';
import { JobListRepository } from './jobs/job-list.repository.js';
import { JobStopRepository } from './jobs/job-stop.repository.js';
import { JobHooks } from './jobs/job.hooks.js';
import { JobRepository } from './jobs/job.repository.js';
import { LeaseRepository } from './jobs/lease.repository.js';
import { OwedWorkRepository } from './jobs/owed-work.repository.js';
import { ReportRepository } from './jobs/report.repository.js';
import { TraceRepository } from './jobs/trace.repository.js';
import { NotificationHub } from './notification.hub.js';

const providers = [
  Database,
  NotificationHub,
  JobHooks,
  JobRepository,
  JobListRepository,
  JobStopRepository,
  JobEventRepository,
  TraceRepository,
  LeaseRepository,
  ReportRepository,
  OwedWorkRepository,
];

/** On start-up it waits for the database and migrates it. It needs `RuntimeModule`. */
@Global()
@Module({ providers, exports: providers })
export class StoreModule {}
