import { readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { EmbeddedPostgresError } from './embedded-postgres.error.js';
import { inspectProcess } from './process.inspector.js';

export interface Postmaster {
  readonly pid: number;
  readonly folder: string;
  readonly port: number;
  readonly ready: boolean;
}

const patienceMs = 30_000;

/** What the cluster's `postmaster.pid` says, which may be out of date. */
export function readPidFile(cluster: string): Postmaster | null {
  try {
    const lines = readFileSync(join(cluster, 'postmaster.pid'), 'utf8').split(/\r?\n/);
    return {
      pid: Number(lines[0]),
      folder: lines[1],
      port: Number(lines[3]),
      ready: lines[7]?.trim() === 'ready',
    };
  } catch {
    return null;
  }
}

/** Shown on the server's command line. It follows the folder when that is moved, but not a copy of it. */
export function clusterMark(cluster: string): string {
  const { dev, ino } = statSync(cluster, { bigint: true });
  return `contest-${dev}-${ino}-data`;
}

/** Whether a process is a server that we started on this cluster, and not one that inherited its id. */
export function servesCluster(pid: number, cluster: string): boolean {
  return inspectProcess(pid)?.command.includes(clusterMark(cluster)) ?? false;
}

/** Clears away what SIGKILL or a power cut left: a server without its owner, or just its pid file. */
export async function clearLeftovers(cluster: string): Promise<void> {
  const last = readPidFile(cluster);
  if (!last) return;
  if (servesCluster(last.pid, cluster)) {
    await stopOrphan(last.pid, cluster);
  } else if (last.folder === cluster && mayBeStartedByHand(last.pid)) {
    // PostgreSQL's own check of the pid file has the last word.
    return;
  }
  rmSync(join(cluster, 'postmaster.pid'), { force: true });
}

function mayBeStartedByHand(pid: number): boolean {
  const live = inspectProcess(pid);
  if (!live) return false;
  return live.command === '' ? process.platform === 'win32' : /^\S*postgres /.test(live.command);
}

async function stopOrphan(pid: number, cluster: string): Promise<void> {
  try {
    process.kill(pid, 'SIGINT');
    process.kill(pid, 'SIGCONT');
  } catch {
    // It was already on its way out.
  }
  const deadline = Date.now() + patienceMs;
  while (servesCluster(pid, cluster)) {
    if (Date.now() > deadline) {
      throw new EmbeddedPostgresError(
        `A PostgreSQL left over from an earlier run (pid ${pid}) still holds ${cluster}. End it, and start again.`,
      );
    }
    await sleep(25);
  }
}
