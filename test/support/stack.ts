import { afterAll, beforeAll } from 'vitest';

import type { Api } from './api.js';
import { createDatabase, type PrivatePostgres, query, startPrivatePostgres } from './postgres.js';
import { cleanEnvironment, ContestProcess, type Environment } from './processes.js';
import { type PrivateRedis, startRedis } from './redis.js';
import type { Backend } from './requirements.js';

export interface StackOptions {
  backend?: Backend;
  /** Settings for every process of the stack. */
  env?: Environment;
  /** A PostgreSQL server of its own, which the test may take down. */
  privatePostgres?: boolean;
}

/** A database and a queue, and the `contest` processes that a test starts on them. */
export class Stack {
  readonly processes: ContestProcess[] = [];
  databaseUrl!: string;
  postgres!: PrivatePostgres;
  redis!: PrivateRedis;

  constructor(private readonly options: StackOptions = {}) {}

  static create(options?: StackOptions) {
    return new Stack(options).open();
  }

  async open() {
    if (this.options.privatePostgres) this.postgres = await startPrivatePostgres();
    if (this.options.backend === 'redis') this.redis = await startRedis();
    this.databaseUrl = this.postgres?.url ?? (await createDatabase());
    return this;
  }

  /** What its processes are started with. `loadSettings({}, stack.env)` gives the same in process. */
  get env() {
    return cleanEnvironment({
      DATABASE_URL: this.databaseUrl,
      REDIS_URL: this.redis?.url,
      CONTEST_PORT: 0,
      CONTEST_THREADS: 1,
      CONTEST_API_THREADS: 1,
      ...this.options.env,
    });
  }

  /** Starts a command without waiting for it. */
  spawn(args: string[], env: Environment = {}) {
    const started = new ContestProcess(args, { env: { ...this.env, ...env } });
    this.processes.push(started);
    return started;
  }

  start(role: 'serve' | 'api' | 'worker', env?: Environment) {
    return this.spawn([role], env).ready();
  }

  query(sql: string, values?: unknown[]) {
    return query(this.databaseUrl, sql, values);
  }

  async close() {
    await Promise.all(this.processes.map((started) => started.kill()));
    await Promise.all([this.redis?.close(), this.postgres?.close()]);
  }
}

/** One `contest serve`, or `api`, for the enclosing suite. The fields are set before its first test. */
export function useService(options: StackOptions & { role?: 'serve' | 'api' } = {}) {
  const service = { stack: new Stack(options) } as {
    stack: Stack;
    process: ContestProcess;
    api: Api;
    url: string;
  };
  beforeAll(async () => {
    await service.stack.open();
    const process = await service.stack.start(options.role ?? 'serve');
    Object.assign(service, { process, api: process.api, url: process.url });
  });
  afterAll(() => service.stack.close());
  return service;
}
