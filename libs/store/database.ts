import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { PrismaPg } from '@prisma/adapter-pg';
import type { ClientBase } from 'pg';

import { Runtime } from '#runtime';

import { CircuitBreaker } from './circuit.breaker.js';
import { connectionOptions } from './connection.js';
import { isDatabaseUnavailable, isDeadlock } from './database.errors.js';
import { type Prisma, PrismaClient } from './generated/client.js';
import { migrate } from './migrator.js';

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
  readonly prisma: Prisma.TransactionClient;
  /** Runs `effect` once what has been written is committed, and never if it is rolled back. */
  afterCommit(effect: () => void): void;
}

@Injectable()
export class Database implements Session, OnModuleInit, OnApplicationShutdown {
  readonly url: string;
  readonly breaker = new CircuitBreaker();
  readonly prisma: PrismaClient;

  constructor(private readonly runtime: Runtime) {
    if (!runtime.settings.databaseUrl) throw new Error('DATABASE_URL is not set.');
    this.url = runtime.settings.databaseUrl;
    const pool = {
      ...connectionOptions(this.url),
      max: runtime.settings.databaseConnections,
      stream: () => this.breaker.newSocket(),
      onConnect: (client: ClientBase) => client.query(SESSION_SETTINGS),
      query_timeout: QUERY_TIMEOUT_MS,
      // A connection keeps its prepared statements, which the first re-tune after a lull should find.
      idleTimeoutMillis: 600_000,
    };
    this.prisma = new PrismaClient({
      adapter: new PrismaPg(pool, { statementNameGenerator: statementName }),
    });
  }

  afterCommit(effect: () => void): void {
    effect();
  }

  /** Runs `work` in a transaction, and again after a deadlock, so it must keep its effects for `afterCommit`. */
  async transaction<T>(work: (transaction: Session) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      const effects: (() => void)[] = [];
      try {
        const value = await this.prisma.$transaction(
          (prisma) => work({ prisma, afterCommit: (effect) => void effects.push(effect) }),
          { maxWait: QUERY_TIMEOUT_MS, timeout: 2 * QUERY_TIMEOUT_MS },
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
    await this.prisma.$queryRaw`SELECT 1`;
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
  }
}

/**
 * Planning a small job's statements costs more than running them, so those that start with a comment are
 * prepared once per connection. The rest are planned for their values, as a filtered list should be.
 */
function statementName({ sql }: { sql: string }): string {
  return /^\s*\/\* prepared \*\//.test(sql) ? createHash('sha1').update(sql).digest('base64') : '';
}
