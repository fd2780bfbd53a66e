import { Module } from '@nestjs/common';

import { TuningModule } from '#store';

import { EventWarmer } from './event.warmer.js';
import { RevisionsService } from './revisions.service.js';
import { TunersController } from './tuners.controller.js';
import { TunersService } from './tuners.service.js';

@Module({
  imports: [TuningModule],
  controllers: [TunersController],
  providers: [TunersService, RevisionsService, EventWarmer],
})
export class TunersModule {}
