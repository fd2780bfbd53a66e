import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import pg from 'pg';

import { projectPath } from '#runtime';

import { type EmbeddedPostgres, freePort, startEmbeddedPostgres } from '../../apps/cli/embedded/index.js';

export type Backend = 'postgres' | 'redis';
export type Environment = Record<string, string | number>;

export interface Member {
  readonly process: ChildProcess;
  /** Empty for a worker. */
  readonly url: string;
}

/** The queue backends that this machine can run. */
export function availableBackends(): Backend[] {
  return spawnSync('redis-server', ['--version']).error ? ['postgres'] : ['postgres', 'redis'];
}

/** A durable PostgreSQL, perhaps a Redis, and `contest` processes on them, all in a temporary folder. */
export class Cluster {
  private readonly children = new Set<ChildProcess>();
  private redis?: ChildProcess;

  private constructor(
    private readonly folder: string,
    readonly postgres: EmbeddedPostgres,
    readonly redisPort: number | undefined,
  ) {}

  /** Runs `work` on a new cluster, and leaves nothing behind. */
  static async run<T>(backend: Backend, work: (cluster: Cluster) => Promise<T>): Promise<T> {
    const folder = mkdtempSync(join(tmpdir(), 'contest-bench-'));
    chmodSync(folder, 0o755);
    const postgres = await startEmbeddedPostgres({ dataDir: join(folder, 'data') });
    const cluster = new Cluster(folder, postgres, backend === 'redis' ? await freePort() : undefined);
    try {
      if (backend === 'redis') await cluster.restartRedis();
      return await work(cluster);
    } finally {
      await Promise.all([...cluster.children].map((child) => end(child, 'SIGKILL')));
      await postgres.stop();
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Starts a role, and waits until it is ready. */
  async start(role: 'serve' | 'api' | 'worker', settings: Environment = {}): Promise<Member> {
    const redis = this.redisPort && { REDIS_URL: `redis://127.0.0.1:${this.redisPort}` };
    const all = { DATABASE_URL: this.postgres.url, ...redis, CONTEST_PORT: 0, ...settings };
    const env = Object.fromEntries(Object.entries(all).map(([name, value]) => [name, String(value)]));
    const command = [projectPath('dist', 'apps', 'cli', 'main.js'), role];
    const child = this.adopt(
      spawn(process.execPath, command, { env, stdio: ['ignore', 'ignore', 'ignore', 'ipc'] }),
    );
    const [{ url = '' }] = await untilStarted(child, once(child, 'message'));
    return { process: child, url };
  }

  /** Kills the Redis that is running, if any, and starts an empty one, set up as docker-compose.yml has it. */
  async restartRedis(): Promise<void> {
    if (this.redis) await end(this.redis, 'SIGKILL');
    const options = {
      bind: '127.0.0.1',
      port: this.redisPort,
      dir: mkdtempSync(join(this.folder, 'redis-')),
      appendonly: 'yes',
    };
    const redis = spawn(
      'redis-server',
      Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]),
    );
    this.redis = this.adopt(redis);
    const ready = new Promise<void>((resolve) =>
      redis.stdout.on('data', (text) => String(text).includes('Ready to accept') && resolve()),
    );
    await untilStarted(redis, ready);
  }

  async query<Row extends pg.QueryResultRow>(sql: string, values?: unknown[]): Promise<Row[]> {
    const client = new pg.Client(this.postgres.url);
    await client.connect();
    try {
      return (await client.query<Row>(sql, values)).rows;
    } finally {
      await client.end();
    }
  }

  private adopt(child: ChildProcess): ChildProcess {
    this.children.add(child);
    return child.once('exit', () => this.children.delete(child));
  }
}

/** Signals a process and waits for it to end. */
export async function end(child: ChildProcess, signal: NodeJS.Signals): Promise<void> {
  if (child.kill(signal)) await once(child, 'exit');
}

function untilStarted<T>(child: ChildProcess, started: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    child.once('exit', (code) => reject(new Error(`${child.spawnargs.join(' ')} ended with code ${code}.`)));
    started.then(resolve, reject);
  });
}
