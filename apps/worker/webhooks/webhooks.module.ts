import { Module } from '@nestjs/common';

import { OutboxModule } from '#store';

import { WebhookDispatcher } from './webhook.dispatcher.js';

@Module({ imports: [OutboxModule], providers: [WebhookDispatcher] })
export class WebhooksModule {}
