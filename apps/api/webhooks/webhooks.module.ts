import { Module } from '@nestjs/common';

import { OutboxModule } from '#store';

import { WebhooksController } from './webhooks.controller.js';
import { WebhooksService } from './webhooks.service.js';

@Module({ imports: [OutboxModule], controllers: [WebhooksController], providers: [WebhooksService] })
export class WebhooksModule {}
