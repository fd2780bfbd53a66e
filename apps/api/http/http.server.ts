import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { IncomingMessage } from 'node:http';

import { FastifyAdapter } from '@nestjs/platform-fastify';
import { type FastifyInstance, type FastifyReply, type FastifyRequest, LogController } from 'fastify';

import type { Runtime } from '#runtime';

import { enforceContract } from '../contract/contract.hooks.js';
import { HttpProblem } from './http-problem.js';
import { observeRequests } from './observation.hooks.js';
import { sendParserProblem, sendProblem } from './problem.filter.js';

/** A route that serves a page or allows caching sets its own values over these. */
const DEFAULT_HEADERS = new Map([
  ['cache-control', 'no-store'],
  ['content-security-policy', "default-src 'none'; frame-ancestors 'none'"],
  ['cross-origin-opener-policy', 'same-origin'],
  ['cross-origin-resource-policy', 'same-origin'],
  ['referrer-policy', 'no-referrer'],
  ['x-content-type-options', 'nosniff'],
  ['x-frame-options', 'DENY'],
]);

/** The Fastify server under Nest, with all that happens to a request whichever route it is for. */
export class HttpServer {
  readonly adapter: FastifyAdapter;
  readonly fastify: FastifyInstance;
  private readonly closing = new AbortController();

  constructor(private readonly runtime: Runtime) {
    this.adapter = new FastifyAdapter({
      loggerInstance: runtime.log,
      logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: 'requestId' }),
      genReqId: requestIdOf,
      // Bounds the time to receive a request, not to answer it.
      requestTimeout: 120_000,
      return503OnClosing: false,
      // The contract bounds each parameter, and explains a refusal better than the router would.
      routerOptions: { maxParamLength: 16_384 },
      skipMiddie: true,
      clientErrorHandler: sendParserProblem,
      frameworkErrors: (_error: unknown, request: FastifyRequest, reply: FastifyReply) => {
        setDefaultHeaders(request, reply);
        sendProblem(new HttpProblem(400, 'invalid-request', 'The URL is not well formed.'), request, reply);
      },
    });
    const fastify = (this.fastify = this.adapter.getInstance<FastifyInstance>());
    const closing = this.closing.signal;
    setMaxListeners(0, closing);
    fastify
      .decorate('settings', runtime.settings)
      .decorate('closing', closing)
      .decorateRequest('caller', null);

    observeRequests(fastify, runtime);
    fastify.addHook('onRequest', (request, reply, done) => {
      setDefaultHeaders(request, reply);
      done(closing.aborted ? shuttingDown() : undefined);
    });
    enforceContract(fastify);
  }

  /** Ends long waits and streams, refuses new requests, and gives those in progress time to finish. */
  async drain(): Promise<void> {
    this.closing.abort();
    const { server } = this.fastify;
    // Node closes only the connections that are idle at the moment, not those that fall idle later.
    const sweep = setInterval(() => server.closeIdleConnections(), 20);
    const deadline = setTimeout(
      () => server.closeAllConnections(),
      1000 * this.runtime.settings.shutdownSeconds,
    );
    try {
      await this.fastify.close();
    } finally {
      clearInterval(sweep);
      clearTimeout(deadline);
    }
  }
}

/** A proxy's or client's own id is kept, so that one id follows a request through every log. */
function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:=-]{1,128}$/.test(given) ? given : randomUUID();
}

/** Set on Node's own response, so that a route which takes it over for a stream has them too. */
function setDefaultHeaders(request: FastifyRequest, { raw }: FastifyReply): void {
  raw.setHeader('x-request-id', request.id);
  for (const [name, value] of DEFAULT_HEADERS) raw.setHeader(name, value);
}

function shuttingDown(): HttpProblem {
  const extras = { retryAfterSeconds: 1, headers: { connection: 'close' } };
  return new HttpProblem(503, 'shutting-down', 'This API process is shutting down. Try again.', extras);
}
