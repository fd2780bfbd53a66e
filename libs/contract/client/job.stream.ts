import { createParser } from 'eventsource-parser';

import type { JobEvent } from '../index.js';
import { ApiError } from './api.error.js';
import type { Connection, WaitOptions } from './job.requests.js';
import { Outage } from './outage.js';

export type NumberedEvent = JobEvent & { readonly id: number };

export interface StreamOptions extends WaitOptions {
  /** The `id` of the last event already seen. */
  readonly after?: number;
}

async function* readEvents(body: ReadableStream<Uint8Array>): AsyncGenerator<NumberedEvent, void> {
  const arrived: NumberedEvent[] = [];
  const parser = createParser({
    onEvent: ({ id, data }) => arrived.push({ ...(JSON.parse(data) as JobEvent), id: Number(id) }),
  });
  const decoder = new TextDecoder();
  const reader = body.getReader();
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      parser.feed(decoder.decode(chunk.value, { stream: true }));
      yield* arrived.splice(0);
    }
  } finally {
    // Hangs up if the caller left its loop. A stream that broke has thrown its error already.
    await reader.cancel().catch(() => undefined);
  }
}

export async function* events(
  { http, retrySeconds }: Connection,
  id: string,
  { after, signal }: StreamOptions = {},
): AsyncGenerator<NumberedEvent, void> {
  const outage = new Outage(retrySeconds, signal);
  for (;;) {
    try {
      const params = { path: { id }, header: { 'Last-Event-ID': after } };
      const { error, response } = await http.GET('/v1/jobs/{id}/events', {
        params,
        parseAs: 'stream',
        signal,
      });
      if (!response.ok) throw new ApiError(response, error);
      if (response.status === 204 || !response.body) return;
      if (!response.headers.get('content-type')?.startsWith('text/event-stream')) {
        throw new Error(`${response.url} did not answer with a stream of events.`);
      }
      outage.end();
      for await (const event of readEvents(response.body)) {
        after = event.id;
        yield event;
        if (event.type === 'finished') return;
      }
      throw new TypeError('The stream of events ended before the job did.');
    } catch (error) {
      await outage.endure(error);
    }
  }
}
