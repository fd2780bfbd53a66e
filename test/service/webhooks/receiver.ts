import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { onTestFinished } from 'vitest';

import type { Api } from '../../support/index.js';

type Answer = (response: ServerResponse, count: number) => unknown;

/** A registered receiver on loopback, which lives for one test. */
export class Receiver {
  readonly requests: { headers: IncomingHttpHeaders; body: string; path?: string }[] = [];
  webhook: any;
  answer: Answer = (response) => response.writeHead(204).end();
  /** While it is down it keeps its port, so that nothing else can take it, and drops every connection. */
  down = false;

  private readonly server = createServer((request, response) => {
    void text(request).then((body) => {
      this.requests.push({ headers: request.headers, body, path: request.url });
      this.answer(response, this.requests.length);
    });
  }).on('connection', (socket) => this.down && socket.destroy());

  constructor(public api: Api) {}

  static async start(api: Api, { host = '127.0.0.1', events = undefined as string[] | undefined } = {}) {
    const receiver = new Receiver(api);
    await once(receiver.server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://${host}:${(receiver.server.address() as AddressInfo).port}/hook`;
    receiver.webhook = (await api.post('/v1/webhooks', { url, events })).body;
    onTestFinished(async () => {
      await receiver.api.delete(`/v1/webhooks/${receiver.webhook.id}`);
      receiver.server.close().closeAllConnections();
    });
    return receiver;
  }

  /** What has arrived, each verified by the Standard Webhooks library. */
  get notifications(): any[] {
    const verifier = new Webhook(this.webhook.secret);
    return this.requests.map(({ body, headers }) => verifier.verify(body, headers as Record<string, string>));
  }

  deliveries() {
    return this.api.all(`/v1/webhooks/${this.webhook.id}/deliveries`, { query: { limit: 5 } });
  }

  /** The log, if it has `count` deliveries and `holds` is true of each. */
  async logWhere(count: number, holds: (delivery: any) => unknown) {
    const log = await this.deliveries();
    return log.length === count && log.every(holds) && log;
  }
}

export const isSettled = ({ status }: any) => status !== 'pending';
