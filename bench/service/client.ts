// node:http rather than fetch, which would take several times the CPU from the processes being measured.
import { request } from 'node:http';
import { text } from 'node:stream/consumers';

import type { Job } from '#contract';

interface Call {
  readonly method?: string;
  readonly body?: unknown;
  readonly headers?: Record<string, string>;
}

/** The body of a successful answer. */
export function call(
  url: string,
  { body, method = body ? 'POST' : 'GET', headers }: Call = {},
): Promise<string> {
  return new Promise((resolve, reject) => {
    request(url, { method, headers: { 'content-type': 'application/json', ...headers } }, (response) => {
      const settle = (answer: string): void =>
        response.statusCode! < 300
          ? resolve(answer)
          : reject(new Error(`${url} gave ${response.statusCode}: ${answer}`));
      text(response).then(settle, reject);
    })
      .on('error', reject)
      .end(JSON.stringify(body));
  });
}

/** Submits a document and waits for the job to succeed. */
export async function solve(url: string, document: unknown): Promise<Job> {
  const job: Job = JSON.parse(
    await call(`${url}/v1/jobs`, { body: document, headers: { prefer: 'wait=300' } }),
  );
  if (job.status !== 'succeeded') throw new Error(`A job is ${job.status}: ${job.error?.message}`);
  return job;
}

/** Calls `work` with each number below `count`, `width` calls at a time. */
export async function inParallel(
  count: number,
  width: number,
  work: (index: number) => Promise<unknown>,
): Promise<void> {
  let next = 0;
  await Promise.all(
    Array.from({ length: width }, async () => {
      while (next < count) await work(next++);
    }),
  );
}
