import { setTimeout as sleep } from 'node:timers/promises';

import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';

import { Runtime } from '#runtime';

import { CircuitBreaker } from './circuit.breaker.js';
import { connectionOptions } from './connection.js';
import { isDatabaseUnavailable, isDeadlock } from './database.errors.js';
import { PrismaClient } from './generated/client.js';
import { migrate } from './migrator.js';
import { type Query, queryOn } from './statement.js';

/** The last resort for one connection that has gone silent. The breaker deals with a server that has. */
const QUERY_TIMEOUT_MS = 60_000;
/**
 * Prisma sends times without a zone. Every query has an index, and a statement that was prepared while a
 * table was small must not go on scanning it. Compiling a plan costs more than running any of ours.
 */
const SESSION_SETTINGS = `SET TimeZone = UTC; SET enable_seqscan = off; SET jit = off`;
const DEADLOCK_TRIES = 4;
const RETRY_MS = 250;

/** Where statements run: the `Database` itself, or a transaction in it. */
export interface Session {
  readonly query: Query;
  /** Runs `effect` once what has been written is committed, and never if it is rolled back. */
  afterCommit(effect: () => void): void;
}

@Injectable()
export class Database implements Session, OnModuleInit, OnApplicationShutdown {
  readonly url: string;
  readonly breaker = new CircuitBreaker();
  readonly prisma: PrismaClient;
  readonly query: Query;
  private readonly pool: pg.Pool;

  constructor(private readonly runtime: Runtime) {
    if (!runtime.settings.databaseUrl) throw new Error('DATABASE_URL is not set.');
    this.url = runtime.settings.databaseUrl;
    this.pool = new pg.Pool({
      ...connectionOptions(this.url),
      max: runtime.settings.databaseConnections,
      stream: () => this.breaker.newSocket(),
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it, whatever its type says.
      onConnect: (client) => client.query(SESSION_SETTINGS),
      query_timeout: QUERY_TIMEOUT_MS,
      // A connection keeps its prepared statements, which the first re-tune after a lull should find.
      idleTimeoutMillis: 600_000,
    });
    // A lost connection also fails its next statement, which is where it is reported.
    this.pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
    this.query = queryOn(this.pool);
    this.prisma = new PrismaClient({ adapter: new PrismaPg(this.pool) });
  }

  afterCommit(effect: () => void): void {
    effect();
  }

  /** Runs `work` in a transaction, and again after a deadlock, so it must keep its effects for `afterCommit`. */
  async transaction<T>(work: (transaction: Session) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      const effects: (() => void)[] = [];
      try {
        const value = await this.atomically((query) =>
          work({ query, afterCommit: (effect) => void effects.push(effect) }),
        );
        for (const effect of effects) effect();
        return value;
      } catch (error) {
        if (tries === DEADLOCK_TRIES || !isDeadlock(error)) throw error;
      }
    }
  }

  /** Runs `work` again for as long as the database is away, or until `signal` aborts. */
  async patiently<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await work();
      } catch (error) {
        if (signal?.aborted || !isDatabaseUnavailable(error)) throw error;
        if (tries === 1) this.runtime.log.warn({ err: error }, 'Waiting for the database');
        await sleep(RETRY_MS);
      }
    }
  }

  async ping(): Promise<void> {
    await this.query`SELECT 1`;
  }

  async installationId(): Promise<string> {
    return (await this.patiently(() => this.prisma.installation.findFirstOrThrow())).id;
  }

  async onModuleInit(): Promise<void> {
    const applied = await this.patiently(() => migrate(this.url));
    if (applied.length > 0) this.runtime.log.info({ migrations: applied }, 'Migrated the database');
  }

  async onApplicationShutdown(): Promise<void> {
    await this.prisma.$disconnect();
    await this.pool.end();
  }

  private async atomically<T>(work: (query: Query) => Promise<T>): Promise<T> {
    const client = await this.pool.connect();
    try {
      await client.query('BEGIN');
      const value = await work(queryOn(client));
      await client.query('COMMIT');
      client.release();
      return value;
    } catch (error) {
      // Closing the connection rolls back, and unlike ROLLBACK needs no answer from a server that may be away.
      client.release(true);
      throw error;
    }
  }
}
