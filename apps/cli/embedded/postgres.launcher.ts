import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { EmbeddedPostgresError } from './embedded-postgres.error.js';
import { lockFolder } from './folder.lock.js';
import { freePort } from './free-port.js';
import { chooseAccount } from './postgres.account.js';
import { installedBinaries, prepareBinaries } from './postgres.binaries.js';
import { connectionUrl, ensureCluster } from './postgres.cluster.js';
import { type Server, type ServerPlan, startServer } from './postgres.server.js';
import { clearLeftovers, readPidFile, servesCluster } from './postmaster.pidfile.js';

export interface EmbeddedOptions {
  /** Without one, the data is temporary: never flushed to disk, and removed by `stop`. */
  readonly dataDir?: string;
  /** Further PostgreSQL settings. */
  readonly settings?: ServerPlan['settings'];
  /** The folder that holds PostgreSQL's `bin`, `lib` and `share`. By default, the one from npm. */
  readonly binaries?: string;
}

export interface EmbeddedPostgres {
  readonly url: string;
  /** The server of the moment. */
  readonly server: Server;
  /** Starts the server again at the same URL, once it has ended. */
  restart(): Promise<void>;
  /** Stops the server and gives up the folder. */
  stop(): Promise<void>;
}

const clusterFolder = 'postgres';
const startAttempts = 20;
const withoutDurability = { fsync: 'off' };

/** A port can be taken before we bind it, and a killed server's children linger for a moment. */
async function startPatiently(plan: Omit<ServerPlan, 'port'>, fixedPort?: number): Promise<[Server, number]> {
  for (let attempt = 1; ; attempt++) {
    await clearLeftovers(plan.cluster);
    const port = fixedPort ?? (await freePort());
    try {
      return [await startServer({ ...plan, port }), port];
    } catch (error) {
      const passing = /could not bind|still in use/.test((error as Error).message);
      if (!passing || attempt === startAttempts) throw error;
      await sleep(250);
    }
  }
}

function openFolder(dataDir: string | undefined): string {
  if (dataDir === undefined) return mkdtempSync(join(tmpdir(), 'contest-data-'));
  mkdirSync(dataDir, { recursive: true });
  return realpathSync(dataDir);
}

function explain(error: unknown, dataDir: string | undefined): unknown {
  if (!(error instanceof Error && 'syscall' in error)) return error;
  return new EmbeddedPostgresError(
    `Cannot keep data in ${resolve(dataDir ?? tmpdir())} (${error.message}). Choose another folder with --data-dir.`,
  );
}

/** Starts a private PostgreSQL on a free loopback port, creating its data on first use. */
export async function startEmbeddedPostgres(options: EmbeddedOptions = {}): Promise<EmbeddedPostgres> {
  const durable = options.dataDir !== undefined;
  const scratch: string[] = [];
  let unlock: (() => void) | undefined;
  const tidy = (): void => {
    unlock?.();
    for (const path of scratch) rmSync(path, { recursive: true, force: true });
  };

  try {
    const folder = openFolder(options.dataDir);
    if (!durable) scratch.push(folder);
    const cluster = join(folder, clusterFolder);
    const account = chooseAccount(cluster);
    unlock = await lockFolder(folder);
    const binaries = prepareBinaries(options.binaries ?? installedBinaries(), account);
    if (binaries.copied) scratch.push(binaries.root);
    await ensureCluster(cluster, binaries, account, durable);

    const settings = { ...(durable ? {} : withoutDurability), ...options.settings };
    const plan = { binaries, account, cluster, settings, scratch, logFile: join(folder, 'postgres.log') };
    const [server, port] = await startPatiently(plan);
    const postgres = {
      url: connectionUrl(cluster, port),
      server,
      async restart(): Promise<void> {
        [postgres.server] = await startPatiently(plan, port);
      },
      async stop(): Promise<void> {
        await postgres.server.stop(durable ? 'fast' : 'immediate');
        tidy();
      },
    };
    return postgres;
  } catch (error) {
    tidy();
    throw explain(error, options.dataDir);
  }
}

/** The URL of the database that another process is serving from this folder, if one is. */
export function runningDatabaseUrl(dataDir: string): string | null {
  const cluster = join(resolve(dataDir), clusterFolder);
  const state = readPidFile(cluster);
  return state?.ready && servesCluster(state.pid, cluster) ? connectionUrl(cluster, state.port) : null;
}
