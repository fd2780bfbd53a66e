import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Histogram } from 'prom-client';

import type { Runtime } from '#runtime';

/** Machines call these all day, so a success is logged only at the debug level. */
const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

/** One log line and one measurement for each request, however it ends. */
export function observeRequests(server: FastifyInstance, { metrics }: Runtime): void {
  const duration = new Histogram({
    name: 'contest_http_request_duration_seconds',
    help: 'Time to answer a request, with any wait that it asked for.',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30],
    registers: [metrics],
  });

  server.addHook('onRequest', (request, reply, done) => {
    const began = performance.now();
    // Fastify's onResponse hook misses a request whose client left.
    reply.raw.once('close', () => {
      const ms = performance.now() - began;
      const route = request.routeOptions.url ?? 'none';
      // 499 is nginx's name for a client that left before any answer.
      const status = reply.raw.headersSent ? reply.raw.statusCode : 499;
      const { method, caller, url } = request;
      duration.observe({ method, route, status }, ms / 1000);
      // No headers and no query: either may hold a secret.
      const line = { method, path: url.split('?')[0], status, ms: Math.round(ms * 10) / 10 };
      const level = PROBES.has(route) && status < 400 ? 'debug' : 'info';
      request.log[level]({ ...line, actor: caller?.actor, jobId: jobIdOf(request, reply) }, 'Request');
    });
    done();
  });
}

function jobIdOf(request: FastifyRequest, reply: FastifyReply): string | undefined {
  return /^\/v1\/jobs\/([\da-f-]{36})/.exec(String(reply.getHeader('location') ?? request.url))?.[1];
}
