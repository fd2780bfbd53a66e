import { Injectable } from '@nestjs/common';

import type { HistoryEntry, JobEvent } from '#contract';

import { Database } from '../database.js';
import { NotificationHub, type Watch } from '../notification.hub.js';
import { fromJson, isUuid, TOPICS } from './job.row.js';

export interface StoredEvent {
  readonly sequence: number;
  readonly event: JobEvent;
}

/** Reads a job's events. They are numbered under the job's row lock, so they commit in order, without gaps. */
@Injectable()
export class JobEventRepository {
  constructor(
    private readonly database: Database,
    private readonly hub: NotificationHub,
  ) {}

  /** How far the stream has come, or null if there is no such job. */
  async extent(id: string): Promise<{ lastEvent: number; ended: boolean } | null> {
    const select = { lastEvent: true, finishedAt: true };
    const job = isUuid(id) && (await this.database.prisma.job.findUnique({ where: { id }, select }));
    return job ? { lastEvent: job.lastEvent, ended: job.finishedAt !== null } : null;
  }

  watch(jobId: string): Watch {
    return this.hub.watch(TOPICS.events(jobId.toLowerCase()));
  }

  async events(jobId: string, after: number, limit: number): Promise<StoredEvent[]> {
    const rows = await this.database.prisma.jobEvent.findMany({
      where: { jobId, sequence: { gt: after } },
      orderBy: { sequence: 'asc' },
      take: limit,
    });
    return rows.map(({ sequence, type, at, status, data }) => ({
      sequence,
      event: {
        type,
        at: at.toISOString(),
        status: status ?? undefined,
        ...fromJson<object>(data),
      } as JobEvent,
    }));
  }

  async history(
    jobId: string,
    after: number,
    limit: number,
  ): Promise<{ sequence: number; entry: HistoryEntry }[]> {
    const rows = await this.database.prisma.jobEvent.findMany({
      where: { jobId, sequence: { gt: after }, status: { not: null } },
      orderBy: { sequence: 'asc' },
      take: limit,
    });
    return rows.map(({ sequence, status, at, actor, reason }) => ({
      sequence,
      entry: { status: status!, at: at.toISOString(), actor: actor!, reason: reason ?? undefined },
    }));
  }
}
