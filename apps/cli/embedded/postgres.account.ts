import { spawnSync } from 'node:child_process';
import { existsSync, lchownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

import { EmbeddedPostgresError } from './embedded-postgres.error.js';

/** Whom PostgreSQL runs as, in the form that `spawn` takes. Empty for the current user. */
export type Account = { readonly uid: number; readonly gid: number } | Record<string, never>;

const usualNobody = 65534;

function idOfNobody(flag: '-u' | '-g'): number {
  const { stdout } = spawnSync('id', [flag, 'nobody'], { encoding: 'utf8' });
  // macOS counts it as 2^32 - 2, and `spawn` wants a signed 32-bit number.
  return Number.parseInt(stdout, 10) | 0 || usualNobody;
}

/** PostgreSQL refuses to run as root, so root lends it the cluster's owner, or else `nobody`. */
export function chooseAccount(cluster: string): Account {
  const self = process.getuid?.();
  const owner = existsSync(cluster) ? statSync(cluster) : null;
  if (self === 0) {
    if (owner && owner.uid !== 0) return { uid: owner.uid | 0, gid: owner.gid | 0 };
    return { uid: idOfNobody('-u'), gid: idOfNobody('-g') };
  }
  if (self !== undefined && owner && owner.uid !== self) {
    throw new EmbeddedPostgresError(
      `${cluster} belongs to another user (uid ${owner.uid}). ` +
        'Run as that user, take the folder over with chown -R, or choose another with --data-dir.',
    );
  }
  return {};
}

/** Gives a file or folder that root made, or restored from a backup, to the account. */
export function handOver(path: string, account: Account): void {
  const status = statSync(path);
  if (account.uid === undefined || status.uid !== 0) return;
  const contents = status.isDirectory() ? readdirSync(path, { recursive: true, encoding: 'utf8' }) : [];
  // The folder itself goes last, so that an interrupted hand-over is done again.
  for (const entry of [...contents, '']) lchownSync(join(path, entry), account.uid >>> 0, account.gid >>> 0);
}

/** Whether the account can get to a path, which a 0700 folder such as /root above it prevents. */
export function canReach(path: string, account: Account): boolean {
  if (account.uid === undefined) return true;
  return spawnSync('/bin/sh', ['-c', 'test -e "$0"', path], { ...account, cwd: '/' }).status === 0;
}
