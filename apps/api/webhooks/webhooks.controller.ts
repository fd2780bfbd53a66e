import { Body, Controller, Delete, Get, HttpCode, Param, Post, Query } from '@nestjs/common';

import type { Delivery, NewWebhook, Webhook, WebhookDefinition } from '#contract';

import { Caller, type Page, type PageQuery } from '../http/index.js';
import { WebhooksService } from './webhooks.service.js';

@Controller('v1/webhooks')
export class WebhooksController {
  constructor(private readonly webhooks: WebhooksService) {}

  @Post()
  register(@Body() definition: WebhookDefinition, @Caller() { actor }: Caller): Promise<NewWebhook> {
    return this.webhooks.register(definition, actor);
  }

  @Get()
  list(@Query() query: PageQuery): Promise<Page<Webhook>> {
    return this.webhooks.list(query);
  }

  @Delete(':id')
  @HttpCode(204)
  remove(@Param('id') id: string): Promise<void> {
    return this.webhooks.remove(id);
  }

  @Get(':id/deliveries')
  deliveries(@Param('id') id: string, @Query() query: PageQuery): Promise<Page<Delivery>> {
    return this.webhooks.deliveries(id, query);
  }
}
