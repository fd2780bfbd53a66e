import { randomBytes } from 'node:crypto';

import { Injectable } from '@nestjs/common';

import type { Delivery, NewWebhook, NotificationType, Webhook, WebhookDefinition } from '#contract';
import { Runtime } from '#runtime';
import { isUuid, WebhookRepository } from '#store';

import {
  DEFAULT_LIMIT,
  HttpProblem,
  invalidBody,
  type Page,
  type PageQuery,
  quote,
  readCursor,
  toPage,
} from '../http/index.js';
import { urlFault } from './webhook.url.js';

const ALL_EVENTS: NotificationType[] = ['job.finished', 'tuner.revised'];

@Injectable()
export class WebhooksService {
  constructor(
    private readonly webhooks: WebhookRepository,
    private readonly runtime: Runtime,
  ) {}

  async register(
    { url, events = ALL_EVENTS, description }: WebhookDefinition,
    createdBy: string,
  ): Promise<NewWebhook> {
    const message = urlFault(url, this.runtime.settings.webhookAllowPrivate);
    if (message) throw invalidBody([{ pointer: '/url', message }]);
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    const webhook = {
      url,
      events: [...new Set(events)],
      description: description ?? null,
      createdBy,
      secret,
    };
    return { ...(await this.webhooks.create(webhook)), secret };
  }

  async list({ limit = DEFAULT_LIMIT, cursor }: PageQuery): Promise<Page<Webhook>> {
    const webhooks = await this.webhooks.list(limit + 1, readCursor(cursor, ['time', 'uuid']));
    return toPage(
      webhooks,
      limit,
      ({ createdAt, id }) => [new Date(createdAt), id],
      (webhook) => webhook,
    );
  }

  async remove(id: string): Promise<void> {
    if (!isUuid(id) || !(await this.webhooks.remove(id))) throw notFound(id);
  }

  async deliveries(id: string, { limit = DEFAULT_LIMIT, cursor }: PageQuery): Promise<Page<Delivery>> {
    if (!isUuid(id) || !(await this.webhooks.exists(id))) throw notFound(id);
    const rows = await this.webhooks.deliveries(id, limit + 1, readCursor(cursor, ['bigint'])?.[0]);
    return toPage(
      rows,
      limit,
      ({ number }) => [number],
      ({ delivery }) => delivery,
    );
  }
}

function notFound(id: string): HttpProblem {
  return new HttpProblem(404, 'not-found', `No webhook has the id ${quote(id)}.`);
}
