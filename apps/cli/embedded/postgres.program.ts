import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { parse } from 'node:path';

import { EmbeddedPostgresError, useOwnDatabase } from './embedded-postgres.error.js';
import { type Account, canReach } from './postgres.account.js';
import { type Binaries, programPath } from './postgres.binaries.js';

/** One of PostgreSQL's programs, applied to a cluster's folder. */
export interface Invocation {
  readonly binaries: Binaries;
  readonly account: Account;
  readonly cluster: string;
  readonly program: 'initdb' | 'postgres';
  readonly args: readonly string[];
}

export function spawnProgram(invocation: Invocation, output: number | 'pipe'): ChildProcess {
  const { binaries, account, cluster, program, args } = invocation;
  const hidden = !canReach(cluster, account);
  if (hidden && process.platform !== 'linux') {
    throw new EmbeddedPostgresError(
      `PostgreSQL may not run as root, and no other user can reach ${cluster}. ` +
        `Run as another user, or choose another folder with --data-dir. ${useOwnDatabase}`,
    );
  }
  // An inherited descriptor leads past the private folders above the cluster, so that the data
  // stays where the user asked for it and no permission has to be loosened.
  const descriptors = hidden ? [openSync(cluster, 'r')] : [];
  try {
    return spawn(programPath(binaries.root, program), args, {
      ...account,
      cwd: parse(cluster).root,
      env: {
        PGDATA: hidden ? '/proc/self/fd/3' : cluster,
        LC_ALL: 'C',
        TZ: 'UTC',
        SystemRoot: process.env.SystemRoot,
      },
      stdio: ['pipe', output, output, ...descriptors],
      // Out of the terminal's process group: Ctrl-C must not stop it before the workers have drained.
      detached: true,
      windowsHide: true,
    });
  } finally {
    descriptors.forEach((descriptor) => closeSync(descriptor));
  }
}

export async function runProgram(invocation: Invocation, input = ''): Promise<void> {
  const child = spawnProgram(invocation, 'pipe');
  let faults = '';
  child.stdout?.resume();
  child.stderr?.on('data', (chunk: Buffer) => (faults += chunk.toString()));
  // A program that ends before it has read its input is reported by its exit code.
  child.stdin?.on('error', () => undefined).end(input);
  const [code] = (await once(child, 'close')) as [number | null];
  if (code !== 0) {
    throw new EmbeddedPostgresError(
      `Could not create a database in ${invocation.cluster}:\n${faults.trim()}`,
    );
  }
}
