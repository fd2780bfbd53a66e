import type { Client } from 'openapi-fetch';

import type { DocumentSummary, Job, paths, Priority, ProblemDocument } from '../index.js';
import { unwrap } from './api.error.js';
import { Outage, pause } from './outage.js';

/** A document as an object, or the text or bytes of a JSON or YAML file. */
export type DocumentInput = ProblemDocument | string | Uint8Array;

export interface WaitOptions {
  /** Stops the waiting, but not the job. */
  readonly signal?: AbortSignal;
}

export interface SubmitOptions extends WaitOptions {
  readonly priority?: Priority;
  /** Makes it safe to submit again after a failure. */
  readonly idempotencyKey?: string;
}

export interface Connection {
  readonly http: Client<paths>;
  readonly retrySeconds: number;
}

/** Shorter than the idle limit of most proxies. */
const longPoll = 'wait=25';
/** Spaces out the polls where the service is set not to hold its answers. */
const pollPauseMs = 100;

interface DocumentBody {
  readonly body: ProblemDocument;
  readonly bodySerializer?: (body: unknown) => unknown;
  readonly headers?: Record<string, string>;
}

/** A file goes as it is, so that faults come back with its lines and the service keeps its comments. */
function documentBody(document: DocumentInput): DocumentBody {
  if (typeof document !== 'string' && !(document instanceof Uint8Array)) return { body: document };
  return {
    body: document as unknown as ProblemDocument,
    bodySerializer: (body) => body,
    // With no format named, the service tells JSON from YAML by the text.
    headers: { 'Content-Type': typeof document === 'string' ? 'text/plain; charset=utf-8' : 'text/plain' },
  };
}

export function validate(
  { http }: Connection,
  document: DocumentInput,
  { signal }: WaitOptions = {},
): Promise<DocumentSummary> {
  return unwrap(http.POST('/v1/validations', { ...documentBody(document), signal }));
}

export function submit(
  { http }: Connection,
  document: DocumentInput,
  options: SubmitOptions = {},
  prefer?: string,
): Promise<Job> {
  const { priority, idempotencyKey, signal } = options;
  const params = { query: { priority }, header: { 'Idempotency-Key': idempotencyKey, Prefer: prefer } };
  return unwrap(http.POST('/v1/jobs', { ...documentBody(document), params, signal }));
}

export async function wait(
  { http, retrySeconds }: Connection,
  id: string,
  { signal }: WaitOptions = {},
): Promise<Job> {
  const outage = new Outage(retrySeconds, signal);
  for (;;) {
    try {
      const job = await unwrap(
        http.GET('/v1/jobs/{id}', { params: { path: { id }, header: { Prefer: longPoll } }, signal }),
      );
      if (job.finishedAt !== null) return job;
      outage.end();
      await pause(pollPauseMs, signal);
    } catch (error) {
      await outage.endure(error);
    }
  }
}

export async function solve(
  connection: Connection,
  document: DocumentInput,
  options: SubmitOptions = {},
): Promise<Job> {
  // A short hold saves a quick job its second round trip, and a long job's id still arrives early.
  const job = await submit(connection, document, options, 'wait=1');
  return job.finishedAt === null ? wait(connection, job.id, options) : job;
}
