import { Module } from '@nestjs/common';

import { TunerCoordinator } from './tuner.coordinator.js';
import { TunerRepository } from './tuner.repository.js';

const providers = [TunerCoordinator, TunerRepository];

/** Every process that can end a job must import this, as a job's end settles its revision. */
@Module({ providers, exports: providers })
export class TuningModule {}
