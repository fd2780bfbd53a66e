import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

import { EmbeddedPostgresError } from './embedded-postgres.error.js';
import { type Account, handOver } from './postgres.account.js';
import type { Binaries } from './postgres.binaries.js';
import { runProgram } from './postgres.program.js';

/** Inside the cluster, which only its owner can read, so that a copy of the data carries it along. */
const passwordFile = 'contest.password';

export function connectionUrl(cluster: string, port: number): string {
  const password = readFileSync(join(cluster, passwordFile), 'utf8').trim();
  return `postgresql://contest:${password}@127.0.0.1:${port}/contest`;
}

/** Built beside its place and then renamed, so that a crash leaves only a draft, which the next try removes. */
async function createCluster(
  cluster: string,
  binaries: Binaries,
  account: Account,
  durable: boolean,
): Promise<void> {
  const draft = `${cluster}.new-${randomBytes(4).toString('hex')}`;
  const target = { binaries, account, cluster: draft };
  const password = randomBytes(24).toString('hex');
  for (const name of readdirSync(dirname(cluster))) {
    if (/^postgres\.new-[\da-f]{8}$/.test(name))
      rmSync(join(dirname(cluster), name), { recursive: true, force: true, maxRetries: 10 });
  }
  mkdirSync(draft, { mode: 0o700 });
  try {
    handOver(draft, account);
    const initdb = ['--username=contest', '--auth=reject', '--locale=C', '--encoding=UTF8', '--no-sync'];
    await runProgram({ ...target, program: 'initdb', args: initdb });
    // Through standard input, as arguments are public.
    const single = [
      '--single',
      '-F',
      '-c',
      'exit_on_error=on',
      '-c',
      'log_min_error_statement=panic',
      'postgres',
    ];
    await runProgram(
      { ...target, program: 'postgres', args: single },
      `ALTER ROLE contest PASSWORD '${password}'\nCREATE DATABASE contest\n`,
    );
    writeFileSync(join(draft, 'pg_hba.conf'), 'host all all 127.0.0.1/32 scram-sha-256\n');
    writeFileSync(join(draft, passwordFile), password, { mode: 0o600, flush: durable });
    // PostgreSQL opens every file of the cluster when it recovers from a crash.
    handOver(join(draft, passwordFile), account);
    if (durable) await runProgram({ ...target, program: 'initdb', args: ['--sync-only'] });
    renameSync(draft, cluster);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function checkVersion(cluster: string, binaries: Binaries): void {
  if (![passwordFile, 'PG_VERSION'].every((name) => existsSync(join(cluster, name)))) {
    throw new EmbeddedPostgresError(
      `${cluster} exists, but is not a database that ContEst made. Choose another folder with --data-dir.`,
    );
  }
  const stored = readFileSync(join(cluster, 'PG_VERSION'), 'utf8').trim();
  if (stored !== binaries.majorVersion) {
    throw new EmbeddedPostgresError(
      `${cluster} holds data of PostgreSQL ${stored}, and this release embeds PostgreSQL ${binaries.majorVersion}. ` +
        'Move the data with pg_dump or pg_upgrade, or serve it with that version and set DATABASE_URL.',
    );
  }
}

/** Creates the cluster if there is none, and otherwise checks that these binaries can open it. */
export async function ensureCluster(
  cluster: string,
  binaries: Binaries,
  account: Account,
  durable: boolean,
): Promise<void> {
  if (!existsSync(cluster)) return createCluster(cluster, binaries, account, durable);
  checkVersion(cluster, binaries);
  // A copy from a backup may have lost its owner and its mode, and PostgreSQL insists on both.
  handOver(cluster, account);
  chmodSync(cluster, 0o700);
}
