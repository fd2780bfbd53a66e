import { Module } from '@nestjs/common';

import { DeliveryRepository } from './delivery.repository.js';
import { Outbox } from './outbox.js';
import { WebhookRepository } from './webhook.repository.js';

const providers = [Outbox, WebhookRepository, DeliveryRepository];

/** Every process that can end a job must import this, as a job's end is what queues `job.finished`. */
@Module({ providers, exports: providers })
export class OutboxModule {}
