import { request as httpRequest, type IncomingMessage } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { createParser } from 'eventsource-parser';

import { assertConforms } from './contract.js';
import { until } from './until.js';

export interface RequestOptions {
  /** Any header may be set, Host and Origin included. Undefined removes one. */
  headers?: Record<string, string | undefined>;
  query?: Record<string, string | number | boolean | string[]>;
  /** Seconds, sent as `Prefer: wait`. */
  wait?: number;
  signal?: AbortSignal;
}

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  /** Parsed, if it is JSON. */
  body: any;
}

function parseJson(text: string) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function headersOf({ headers }: IncomingMessage) {
  return new Headers(Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]));
}

function bodyOf(reply: Reply, ...statuses: number[]) {
  if (!statuses.includes(reply.status))
    throw new Error(`Expected ${statuses}, got ${reply.status}: ${reply.text}`);
  return reply.body;
}

/** Talks to a running API, and holds every response to openapi.yaml. */
export class Api {
  constructor(
    readonly url: string,
    readonly key?: string,
  ) {}

  withKey(key: string | undefined) {
    return new Api(this.url, key);
  }

  /** Text and bytes are sent as they are, as YAML unless a header says otherwise; anything else as JSON. */
  private async send(method: string, path: string, body: unknown, options: RequestOptions) {
    const url = new URL(path, this.url);
    for (const [name, values] of Object.entries(options.query ?? {})) {
      for (const value of [values].flat()) url.searchParams.append(name, String(value));
    }
    const raw = typeof body === 'string' || body instanceof Uint8Array;
    const wanted = {
      authorization: this.key && `Bearer ${this.key}`,
      'content-type': body === undefined ? undefined : `application/${raw ? 'yaml' : 'json'}`,
      prefer: options.wait === undefined ? undefined : `wait=${options.wait}`,
      ...Object.fromEntries(
        Object.entries(options.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]),
      ),
    };
    const headers = Object.fromEntries(Object.entries(wanted).filter(([, value]) => value !== undefined));
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      httpRequest(url, { method, headers, signal: options.signal }, resolve)
        .on('error', reject)
        .end(raw ? body : JSON.stringify(body));
    });
    return { url: url.href, response, status: response.statusCode!, headers: headersOf(response) };
  }

  async request(method: string, path: string, body?: unknown, options: RequestOptions = {}): Promise<Reply> {
    const { url, response, status, headers } = await this.send(method, path, body, options);
    const text = await readText(response);
    assertConforms(method, url, status, headers, text);
    return { status, headers, text, body: parseJson(text) };
  }

  get(path: string, options?: RequestOptions) {
    return this.request('GET', path, undefined, options);
  }

  post(path: string, body?: unknown, options?: RequestOptions) {
    return this.request('POST', path, body, options);
  }

  put(path: string, body?: unknown, options?: RequestOptions) {
    return this.request('PUT', path, body, options);
  }

  delete(path: string, options?: RequestOptions) {
    return this.request('DELETE', path, undefined, options);
  }

  /** Submits a document, and returns the accepted job. */
  async submit(document: unknown, options?: RequestOptions) {
    return bodyOf(await this.post('/v1/jobs', document, options), 200, 202);
  }

  /** The job, once it has ended in whatever way. */
  ended(id: string, seconds = 110) {
    const probe = async () => {
      const job = bodyOf(await this.get(`/v1/jobs/${id}`, { wait: 10 }), 200, 202);
      return !['queued', 'running'].includes(job.status) && job;
    };
    return until(probe, `job ${id} to end`, seconds);
  }

  async solve(document: unknown, options?: RequestOptions) {
    return this.ended((await this.submit(document, options)).id);
  }

  /** The items of every page of a list. */
  async all(path: string, options: RequestOptions = {}) {
    const items: any[] = [];
    let cursor: string | null = null;
    do {
      const query = { limit: 1000, ...options.query, ...(cursor === null ? {} : { cursor }) };
      const page = bodyOf(await this.get(path, { ...options, query }), 200);
      items.push(...page.items);
      cursor = page.nextCursor;
    } while (cursor !== null);
    return items;
  }

  /** Server-sent events as they arrive, over one connection. Leaving the loop hangs up. */
  async *events(path: string, options: RequestOptions = {}) {
    const { url, response, status, headers } = await this.send('GET', path, undefined, options);
    assertConforms('GET', url, status, headers, status === 200 ? '' : await readText(response));
    if (status === 204) return;
    if (status !== 200) throw new Error(`GET ${path} gave ${status}, not a stream`);
    const arrived: { id?: string; event?: string; data: any }[] = [];
    const parser = createParser({
      onEvent: (event) => arrived.push({ ...event, data: JSON.parse(event.data) }),
    });
    for await (const chunk of response.setEncoding('utf8')) {
      parser.feed(chunk);
      yield* arrived.splice(0);
    }
  }
}
