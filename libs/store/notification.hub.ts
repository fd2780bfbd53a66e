import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import pg from 'pg';

import { connectionOptions } from './connection.js';
import { Database, type Session } from './database.js';

/** Every topic travels on this one channel, as the payload. */
export const CHANNEL = 'contest';
const RECONNECT_MS = 250;

/** How long a caller will wait, and what ends its wait early. */
export interface Patience {
  readonly seconds: number;
  readonly signal?: AbortSignal;
}

/** A subscription to read in a loop: look at the database, wait for `changed`, look again. */
export interface Watch {
  /** True once the topic has been notified since the last call; false if time runs out or the signal aborts. */
  changed(timeoutMs: number, signal?: AbortSignal): Promise<boolean>;
  close(): void;
}

/**
 * Wakes listeners in every process through LISTEN and NOTIFY. A notification says only "look again".
 * Some may be lost with the connection, so all listeners are woken whenever it is made anew.
 */
@Injectable()
export class NotificationHub implements OnModuleInit, OnApplicationShutdown {
  private readonly listeners = new Map<string, Set<() => void>>();
  private client?: pg.Client;
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly database: Database) {}

  /** Sent when the session commits. */
  async notify(session: Session, topic: string): Promise<void> {
    await session.prisma.$executeRaw`/* prepared */ SELECT pg_notify(${CHANNEL}, ${topic})`;
  }

  /** Returns the function that ends the subscription. */
  subscribe(topic: string, listener: () => void): () => void {
    const listeners = this.listeners.get(topic) ?? new Set();
    this.listeners.set(topic, listeners.add(listener));
    return () => {
      if (listeners.delete(listener) && listeners.size === 0) this.listeners.delete(topic);
    };
  }

  /** Open it before the first look, so that nothing falls between the two. */
  watch(topic: string): Watch {
    let notified = false;
    let wake = (): void => {};
    const close = this.subscribe(topic, () => {
      notified = true;
      wake();
    });
    const changed = async (timeoutMs: number, signal?: AbortSignal): Promise<boolean> => {
      if (!notified && !signal?.aborted) {
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const timer = setTimeout(wake, timeoutMs);
        signal?.addEventListener('abort', wake);
        await woken;
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
      }
      const result = notified;
      notified = false;
      return result;
    };
    return { changed, close };
  }

  /** Looks now and after each notification, until `settled` holds or the wait is over. Returns the last look. */
  async waitFor<T>(
    topic: string,
    look: () => Promise<T>,
    settled: (value: T) => boolean,
    { seconds, signal }: Patience,
  ): Promise<T> {
    const deadline = performance.now() + 1000 * seconds;
    const watch = this.watch(topic);
    try {
      for (;;) {
        const value = await look();
        const left = deadline - performance.now();
        if (settled(value) || left <= 0 || signal?.aborted) return value;
        await watch.changed(left, signal);
      }
    } finally {
      watch.close();
    }
  }

  async onModuleInit(): Promise<void> {
    await this.connect();
  }

  async onApplicationShutdown(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    await this.client?.end();
  }

  private async connect(): Promise<void> {
    const client = new pg.Client(connectionOptions(this.database.url));
    this.client = client;
    const reconnect = (): void => {
      if (this.closed || this.client !== client) return;
      this.client = undefined;
      void client.end();
      this.retry = setTimeout(() => void this.connect(), RECONNECT_MS);
    };
    client.on('error', reconnect).on('end', reconnect);
    client.on('notification', ({ payload = '' }) => this.wake(payload));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
    } catch {
      return reconnect();
    }
    for (const topic of [...this.listeners.keys()]) this.wake(topic);
  }

  private wake(topic: string): void {
    for (const listener of [...(this.listeners.get(topic) ?? [])]) listener();
  }
}
