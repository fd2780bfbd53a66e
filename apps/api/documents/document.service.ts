import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';

import { Runtime } from '#runtime';
import { ThreadFailure, ThreadPool } from '#runtime/threads';
import type { CheckedDocument, SubmittedDocument } from '#store';

import { HttpProblem } from '../http/index.js';
import type { ApiMethods } from './api.thread.js';
import type { Checked } from './document.thread.js';

const ENTRY = new URL('./api.thread.js', import.meta.url);

type Method = keyof ApiMethods;
type Arguments<Name extends Method> = Parameters<ApiMethods[Name]>;
type Answer<Name extends Method> = Promise<ReturnType<ApiMethods[Name]>>;

/** Does the API's heavy work in threads, under a time and a memory limit, so that no document stalls it. */
@Injectable()
export class DocumentService implements OnModuleInit, OnApplicationShutdown {
  private readonly pool: ThreadPool<ApiMethods>;
  private readonly urgentPool: ThreadPool<ApiMethods>;

  constructor(private readonly runtime: Runtime) {
    const { apiThreads: size, threadMemoryMb: memoryMb } = runtime.settings;
    this.pool = new ThreadPool({ entry: ENTRY, size, warm: 1, memoryMb });
    this.urgentPool = new ThreadPool({ entry: ENTRY, size, warm: 0, memoryMb });
  }

  /** Throws the 400 or 422 that a bad document gets. */
  async read(
    bytes: Uint8Array,
    contentType?: string,
  ): Promise<{ document: CheckedDocument; submitted: SubmittedDocument }> {
    const { document, mediaType } = accepted(await this.call('readDocument', bytes, contentType));
    return { document, submitted: { bytes, mediaType } };
  }

  call<Name extends Method>(method: Name, ...args: Arguments<Name>): Answer<Name> {
    return this.callIn(this.pool, method, args);
  }

  /** For a re-tune, which must not wait behind other people's documents. */
  callUrgently<Name extends Method>(method: Name, ...args: Arguments<Name>): Answer<Name> {
    return this.callIn(this.urgentPool, method, args);
  }

  async onModuleInit(): Promise<void> {
    await this.pool.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.pool.close(), this.urgentPool.close()]);
  }

  private async callIn<Name extends Method>(
    pool: ThreadPool<ApiMethods>,
    method: Name,
    args: Arguments<Name>,
  ): Answer<Name> {
    const limitMs = Math.ceil(1000 * this.runtime.settings.apiThreadSeconds);
    try {
      return await pool.use((thread) => thread.call(method, args, limitMs), limitMs);
    } catch (error) {
      throw error instanceof ThreadFailure ? refusalFor(error) : error;
    }
  }
}

/** The compiled outcome, or else the 400 or 422 that it deserves. */
export function accepted<Value>(outcome: Checked<Value>): Value {
  if (outcome.status === 'compiled') return outcome;
  const errors = outcome.faults;
  if (outcome.status === 'unreadable') {
    throw new HttpProblem(400, 'unreadable-body', `The body cannot be read. ${errors[0].message}`, {
      errors,
    });
  }
  const count = errors.length === 1 ? 'a fault' : `${errors.length} faults`;
  throw new HttpProblem(422, 'faulty-document', `The document has ${count}.`, { errors });
}

function refusalFor(failure: ThreadFailure): Error {
  const pastLimit = (setting: string): HttpProblem => {
    const message = `${failure.message} Make the problem smaller, or raise ${setting}.`;
    return new HttpProblem(422, 'resource-limit', message, { errors: [{ pointer: '', message }] });
  };
  switch (failure.reason) {
    case 'timed-out':
      return pastLimit('CONTEST_API_THREAD_SECONDS');
    case 'out-of-memory':
      return pastLimit('CONTEST_THREAD_MEMORY_MB');
    case 'busy':
    case 'stopped':
      return new HttpProblem(503, 'busy', `${failure.message} Try again shortly.`, { retryAfterSeconds: 5 });
    case 'crashed':
      return failure;
  }
}
