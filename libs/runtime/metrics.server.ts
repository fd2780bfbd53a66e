import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

import type { Runtime } from './runtime.js';
import { SettingsError } from './settings.js';

/** Serves /metrics on `metricsPort`, if that is set: a worker has no other listener. */
export async function serveMetrics(runtime: Runtime): Promise<{ close(): Promise<void> }> {
  const { host, metricsPort } = runtime.settings;
  if (metricsPort === undefined) return { close: async () => {} };

  const server = createServer((request, response) => {
    if (request.url?.split('?')[0] !== '/metrics') return void response.writeHead(404).end();
    runtime.scrape().then(
      (text) => response.writeHead(200, { 'content-type': runtime.metrics.contentType }).end(text),
      (err: unknown) => {
        runtime.log.warn({ err }, 'Could not collect the metrics');
        response.writeHead(503).end();
      },
    );
  });
  await once(server.listen(metricsPort, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new SettingsError(`CONTEST_METRICS_PORT: cannot listen on ${host}:${metricsPort} (${error.code}).`);
  });
  runtime.log.info({ host, port: (server.address() as AddressInfo).port }, 'Serving metrics');
  return {
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
