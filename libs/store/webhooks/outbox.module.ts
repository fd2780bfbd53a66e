import { Module } from '@nestjs/common';

import { TuningModule } from '../tuners/tuning.module.js';
import { DeliveryRepository } from './delivery.repository.js';
import { WebhookRepository } from './webhook.repository.js';

const providers = [WebhookRepository, DeliveryRepository];

@Module({ imports: [TuningModule], providers, exports: providers })
export class OutboxModule {}
