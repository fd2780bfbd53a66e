import { Readable } from 'node:stream';

import { Injectable } from '@nestjs/common';

import { Database, JobEventRepository, type StoredEvent } from '#store';

import { noSuchJob } from './job.replies.js';

const BATCH = 200;
const RECONNECT_MS = 500;
/** Proxies drop a connection that is silent for long. */
const KEEP_ALIVE_MS = 15_000;

/** Streams a job's stored events. An id is the stored sequence number, so any API process can resume. */
@Injectable()
export class EventsService {
  constructor(
    private readonly database: Database,
    private readonly events: JobEventRepository,
  ) {}

  /** Null if the job has ended and the client has seen it all. */
  async open(jobId: string, lastSeen: number, signal: AbortSignal): Promise<Readable | null> {
    const { lastEvent, ended } = (await this.events.extent(jobId)) ?? noSuchJob(jobId);
    if (ended && lastSeen >= lastEvent) return null;
    return Readable.from(this.messages(jobId, Math.min(lastSeen, lastEvent), signal), { objectMode: false });
  }

  private async *messages(jobId: string, after: number, signal: AbortSignal): AsyncGenerator<string> {
    const watch = this.events.watch(jobId);
    try {
      yield `retry: ${RECONNECT_MS}\n\n`;
      while (!signal.aborted) {
        // An EventSource gives up for good on a 503, so an outage is waited out on the open connection.
        const batch = await this.database.patiently(() => this.events.events(jobId, after, BATCH), signal);
        const last = batch.at(-1);
        if (last) yield batch.map(format).join('');
        if (last?.event.type === 'finished') return;
        after = last?.sequence ?? after;
        if (batch.length < BATCH && !(await watch.changed(KEEP_ALIVE_MS, signal))) yield ':\n\n';
      }
    } finally {
      watch.close();
    }
  }
}

function format({ sequence, event }: StoredEvent): string {
  return `id: ${sequence}\nevent: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`;
}
