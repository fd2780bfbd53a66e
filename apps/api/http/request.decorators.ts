import { createParamDecorator } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';

import type * as store from '#store';

import { readIdempotencyKey } from './idempotency-key.js';
import { preferredWait } from './prefer.js';
import type * as types from './request.types.js';

function fromRequest(
  read: (request: FastifyRequest, reply: FastifyReply) => unknown,
): () => ParameterDecorator {
  return createParamDecorator((_data, context) => {
    const http = context.switchToHttp();
    return read(http.getRequest(), http.getResponse());
  });
}

export type Caller = types.Caller;
export const Caller = fromRequest((request) => request.caller);

export const IdempotencyKey = fromRequest((request) =>
  readIdempotencyKey(request.headers['idempotency-key']),
);

/** How long an answer may be held back: what `Prefer: wait` asks for, and no longer than `Hangup`. */
export type Patience = store.Patience;
export const Patience = fromRequest((request, reply) => ({
  seconds: waitOf(request),
  signal: hangupOf(request, reply),
}));

/** A signal that ends a long answer: the client has gone, or the API is shutting down. */
export const Hangup = fromRequest(hangupOf);

function waitOf({ headers, server }: FastifyRequest): number {
  return Math.min(preferredWait(headers.prefer), server.settings.maxWaitSeconds);
}

function hangupOf({ server: { closing } }: FastifyRequest, reply: FastifyReply): AbortSignal {
  if (closing.aborted || reply.raw.destroyed) return AbortSignal.abort();
  const hangup = new AbortController();
  // Not AbortSignal.any: on Node 20 a long-lived signal keeps a record of every one derived from it.
  const abort = (): void => {
    closing.removeEventListener('abort', abort);
    // Given a reason, it builds no exception, which every ordinary answer would pay for.
    hangup.abort('hangup');
  };
  closing.addEventListener('abort', abort);
  reply.raw.once('close', abort);
  return hangup.signal;
}
