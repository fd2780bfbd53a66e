import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

import { EmbeddedPostgresError } from './embedded-postgres.error.js';
import type { Account } from './postgres.account.js';
import { type Binaries, programPath } from './postgres.binaries.js';
import { spawnProgram } from './postgres.program.js';
import { clusterMark, readPidFile } from './postmaster.pidfile.js';

export interface ServerPlan {
  readonly binaries: Binaries;
  readonly account: Account;
  readonly cluster: string;
  readonly port: number;
  readonly logFile: string;
  readonly settings: Readonly<Record<string, string | number>>;
  /** Folders to remove should this process die without doing so itself. */
  readonly scratch: readonly string[];
}

export interface Server {
  readonly pid: number;
  /** Settles when the server has ended, for whatever reason. */
  readonly exited: Promise<void>;
  /** `immediate` skips the closing checkpoint, as a crash would. */
  stop(mode: 'fast' | 'immediate'): Promise<void>;
}

/** Stops the server if this process is killed: its end closes the pipe on which the shell waits. */
function guardAgainstOrphan(pid: number, scratch: readonly string[]): ChildProcess | null {
  if (process.platform === 'win32') return null;
  const script = 'read _; kill -INT "$0"; [ $# -eq 0 ] || { sleep 2; rm -rf "$@"; }';
  return spawn('/bin/sh', ['-c', script, String(pid), ...scratch], {
    cwd: '/',
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
}

function serverArguments({ cluster, port, settings }: ServerPlan): string[] {
  return Object.entries({
    cluster_name: clusterMark(cluster),
    listen_addresses: '127.0.0.1',
    port,
    unix_socket_directories: '',
    // Containers have little /dev/shm, and a killed server would leak what it had there.
    dynamic_shared_memory_type: process.platform === 'linux' ? 'sysv' : undefined,
    max_connections: 200,
    // A failed statement may hold a secret.
    log_min_error_statement: 'panic',
    log_checkpoints: 'off',
    ...settings,
  }).flatMap(([name, value]) => (value === undefined ? [] : ['-c', `${name}=${value}`]));
}

/** Resolves once the server takes connections, however long its recovery from a crash takes. */
export async function startServer(plan: ServerPlan): Promise<Server> {
  const log = openSync(plan.logFile, 'w', 0o600);
  const child = spawnProgram({ ...plan, program: 'postgres', args: serverArguments(plan) }, log);
  closeSync(log);

  let running = true;
  const pid = child.pid ?? 0;
  const guard = pid ? guardAgainstOrphan(pid, plan.scratch) : null;
  const exited = new Promise((resolve) => child.once('exit', resolve).once('error', resolve)).then(() => {
    running = false;
    guard?.kill('SIGKILL');
  });

  const isReady = (): boolean => {
    const state = readPidFile(plan.cluster);
    return state?.pid === pid && state.ready;
  };
  while (!isReady()) {
    if (!running) {
      const lastLines = readFileSync(plan.logFile, 'utf8').trim().split('\n').slice(-8).join('\n');
      throw new EmbeddedPostgresError(`The embedded PostgreSQL did not start:\n${lastLines}`);
    }
    await sleep(15);
  }

  function stop(mode: 'fast' | 'immediate'): Promise<void> {
    const signal = mode === 'fast' ? 'INT' : 'QUIT';
    if (process.platform !== 'win32') child.kill(`SIG${signal}`);
    else if (running) spawnSync(programPath(plan.binaries.root, 'pg_ctl'), ['kill', signal, String(pid)]);
    return exited;
  }
  return { pid, exited, stop };
}
