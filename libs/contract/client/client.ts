import createHttpClient, { type Client } from 'openapi-fetch';

import type { DocumentSummary, Job, paths } from '../index.js';
import {
  type DocumentInput,
  solve,
  submit,
  type SubmitOptions,
  validate,
  wait,
  type WaitOptions,
} from './job.requests.js';
import { events, type NumberedEvent, type StreamOptions } from './job.stream.js';

export interface ClientOptions {
  /** Where the service is, such as `http://127.0.0.1:8080`. */
  readonly url: string;
  readonly apiKey?: string;
  /** How long `wait` and `events` keep trying while the service is away. 120 by default. */
  readonly retrySeconds?: number;
  readonly fetch?: (request: Request) => Promise<Response>;
}

/** `GET`, `POST`, `PUT` and `DELETE` for every route, typed by the contract, and helpers that throw `ApiError`. */
export interface ContestClient extends Client<paths> {
  validate(document: DocumentInput, options?: WaitOptions): Promise<DocumentSummary>;
  /** Returns as soon as the job is accepted. */
  submit(document: DocumentInput, options?: SubmitOptions): Promise<Job>;
  /** The job once it has ended. A failed or cancelled job is returned, not thrown. */
  wait(id: string, options?: WaitOptions): Promise<Job>;
  /** Submits, and waits. */
  solve(document: DocumentInput, options?: SubmitOptions): Promise<Job>;
  /** Each of a job's events once and in order, up to `finished`, across broken connections. */
  events(id: string, options?: StreamOptions): AsyncGenerator<NumberedEvent, void>;
}

/** JSON has no NaN or infinity, and the null that would stand for them means "use the default". */
function toJson(body: unknown): string {
  return JSON.stringify(body, (_key, value: unknown) =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value).replace('Infinity', 'Inf') : value,
  );
}

export function createClient({ url, apiKey, retrySeconds = 120, fetch }: ClientOptions): ContestClient {
  const headers = apiKey ? { Authorization: `Bearer ${apiKey}` } : {};
  const http = createHttpClient<paths>({ baseUrl: url, headers, fetch, bodySerializer: toJson });
  const connection = { http, retrySeconds };
  return {
    ...http,
    validate: (document, options) => validate(connection, document, options),
    submit: (document, options) => submit(connection, document, options),
    wait: (id, options) => wait(connection, id, options),
    solve: (document, options) => solve(connection, document, options),
    events: (id, options) => events(connection, id, options),
  };
}
