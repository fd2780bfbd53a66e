import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';

import { Database, type Session } from './database.js';
import { ListeningConnection } from './listening.connection.js';

/** Every topic travels on this one channel, as the payload. */
export const CHANNEL = 'contest';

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
  private readonly connection: ListeningConnection;

  constructor({ url, breaker }: Database) {
    this.connection = new ListeningConnection(url, CHANNEL, breaker, {
      notified: (topic) => this.wake(topic),
      connected: () => [...this.listeners.keys()].forEach((topic) => this.wake(topic)),
    });
  }

  /** Sent when the session commits. */
  async notify(session: Session, topic: string): Promise<void> {
    await session.query`SELECT pg_notify(${CHANNEL}, ${topic})`;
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

  onModuleInit(): Promise<void> {
    return this.connection.open();
  }

  onApplicationShutdown(): Promise<void> {
    return this.connection.close();
  }

  private wake(topic: string): void {
    for (const listener of [...(this.listeners.get(topic) ?? [])]) listener();
  }
}
