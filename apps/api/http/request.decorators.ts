import { createParamDecorator } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';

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

/** The seconds for which the client will wait, capped by the settings; 0 if it will not. */
export const Wait = fromRequest((request) =>
  Math.min(preferredWait(request.headers.prefer), request.server.settings.maxWaitSeconds),
);

export const IdempotencyKey = fromRequest((request) =>
  readIdempotencyKey(request.headers['idempotency-key']),
);

/** A signal that ends a long answer: the client has gone, or the API is shutting down. */
export const Hangup = fromRequest(({ server: { closing } }, reply) => {
  if (closing.aborted || reply.raw.destroyed) return AbortSignal.abort();
  const hangup = new AbortController();
  // Not AbortSignal.any: on Node 20 a long-lived signal keeps a record of every one derived from it.
  const abort = (): void => {
    closing.removeEventListener('abort', abort);
    hangup.abort('hangup');
  };
  closing.addEventListener('abort', abort);
  reply.raw.once('close', abort);
  return hangup.signal;
});
