import pg from 'pg';

import type { CircuitBreaker } from './circuit.breaker.js';
import { connectionOptions } from './connection.js';

const RECONNECT_MS = 250;
const PING_MS = 500;
/** Counted in ticks and not by the clock, so that a pause of this process is not blamed on the server. */
const MISSED_PINGS = 6;

interface Listener {
  notified(payload: string): void;
  /** Notifications sent while there was no connection are lost. */
  connected(): void;
}

/**
 * A connection that listens on one channel, and is made anew whenever it is lost. It runs no real query, so
 * its silence shows that the server is not answering, and trips the breaker.
 */
export class ListeningConnection {
  private client?: pg.Client;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly url: string,
    private readonly channel: string,
    private readonly breaker: CircuitBreaker,
    private readonly listener: Listener,
  ) {}

  async open(): Promise<void> {
    const client = new pg.Client({ ...connectionOptions(this.url), application_name: 'contest-listener' });
    this.client = client;
    client.on('error', () => this.replace(client)).on('end', () => this.replace(client));
    client.on('notification', ({ payload = '' }) => this.listener.notified(payload));
    try {
      await client.connect();
      await client.query(`LISTEN ${this.channel}`);
    } catch (error) {
      // A refusal is an answer too, and the pool's own connections may be fine.
      if ((error as Error).message !== 'timeout expired') this.breaker.reset();
      return this.replace(client);
    }
    if (this.client !== client) return;
    this.breaker.reset();
    this.keepPinging(client);
    this.listener.connected();
  }

  async close(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    clearTimeout(this.timer);
    await client?.end();
  }

  private keepPinging(client: pg.Client): void {
    let unanswered = 0;
    const answered = (): void => void (unanswered = 0);
    this.timer = setInterval(() => {
      if (unanswered++ === 0) client.query('').then(answered, answered);
      if (unanswered <= MISSED_PINGS) return;
      this.breaker.trip();
      this.replace(client);
    }, PING_MS);
  }

  private replace(client: pg.Client): void {
    if (this.client !== client) return;
    void this.close();
    this.timer = setTimeout(() => void this.open(), RECONNECT_MS);
  }
}
