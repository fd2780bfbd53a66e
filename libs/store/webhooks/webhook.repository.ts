import { Injectable } from '@nestjs/common';

import type { Delivery, NotificationType, Webhook } from '#contract';

import { Database } from '../database.js';
import type { Webhook as WebhookRow } from '../generated/client.js';

type NewWebhook = Omit<Webhook, 'id' | 'createdAt'> & { secret: string };

/** Receivers, and the log of what was sent to them. */
@Injectable()
export class WebhookRepository {
  constructor(private readonly database: Database) {}

  async create(data: NewWebhook): Promise<Webhook> {
    return toWebhook(await this.database.prisma.webhook.create({ data }));
  }

  /** Oldest first. */
  async list(take: number, after?: readonly [Date, string]): Promise<Webhook[]> {
    const later = after && [{ createdAt: { gt: after[0] } }, { createdAt: after[0], id: { gt: after[1] } }];
    const rows = await this.database.prisma.webhook.findMany({
      where: { removedAt: null, OR: later },
      orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
      take,
    });
    return rows.map(toWebhook);
  }

  async exists(id: string): Promise<boolean> {
    return (await this.database.prisma.webhook.count({ where: { id, removedAt: null } })) > 0;
  }

  /** False if there is no such receiver. */
  async remove(id: string): Promise<boolean> {
    const { prisma } = this.database;
    const { count } = await prisma.webhook.updateMany({
      where: { id, removedAt: null },
      data: { removedAt: new Date(), secret: '' },
    });
    // Only to free the space: a removed receiver's deliveries are never claimed.
    await prisma.webhookDelivery.deleteMany({ where: { webhookId: id, nextAttemptAt: { not: null } } });
    return count > 0;
  }

  /** Newest first, each with its place in the log. */
  async deliveries(
    webhookId: string,
    take: number,
    before?: bigint,
  ): Promise<{ number: bigint; delivery: Delivery }[]> {
    const rows = await this.database.prisma.webhookDelivery.findMany({
      where: { webhookId, number: { lt: before } },
      orderBy: { number: 'desc' },
      take,
    });
    return rows.map(({ number, id, type, status, attempts, createdAt, nextAttemptAt }) => ({
      number,
      delivery: {
        id,
        type: type as NotificationType,
        status,
        attempts: attempts as Delivery['attempts'],
        createdAt: createdAt.toISOString(),
        nextAttemptAt: nextAttemptAt?.toISOString() ?? null,
      },
    }));
  }
}

function toWebhook({ id, url, events, description, createdBy, createdAt }: WebhookRow): Webhook {
  return {
    id,
    url,
    events: events as NotificationType[],
    description,
    createdBy,
    createdAt: createdAt.toISOString(),
  };
}
