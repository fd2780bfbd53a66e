import { Module } from '@nestjs/common';

import { AuditController } from './audit.controller.js';
import { AuditService } from './audit.service.js';
import { EventsService } from './events.service.js';
import { JobsController } from './jobs.controller.js';
import { JobsService } from './jobs.service.js';
import { SubmissionService } from './submission.service.js';
import { TraceController } from './trace.controller.js';
import { TraceService } from './trace.service.js';

@Module({
  controllers: [JobsController, TraceController, AuditController],
  providers: [JobsService, SubmissionService, EventsService, TraceService, AuditService],
})
export class JobsModule {}
