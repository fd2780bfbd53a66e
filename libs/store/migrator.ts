// Applies prisma/migrations without Prisma's native schema engine, which is a download that may fail.
// The lock and the ledger are Prisma's own, so `prisma migrate` agrees with what is done here.
import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';

import pg from 'pg';

import { projectPath } from '#runtime';

import { connectionOptions } from './connection.js';

const PRISMA_MIGRATION_LOCK = 72707369;

const CREATE_LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY NOT NULL,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

interface Migration {
  readonly name: string;
  readonly sql: string;
  readonly checksum: string;
}

interface LedgerEntry {
  readonly name: string;
  readonly checksum: string;
  readonly finished: boolean;
}

/** The database and this release's migrations disagree, and a person must decide what to do. */
export class MigrationError extends Error {}

/** Brings the database up to date, and returns the names of the migrations that it applied. */
export async function migrate(
  databaseUrl: string,
  folder: string = projectPath('prisma', 'migrations'),
): Promise<string[]> {
  const migrations = await readMigrations(folder);
  const client = new pg.Client(connectionOptions(databaseUrl));
  // A lost connection also fails the query in progress, which is where it is reported.
  client.on('error', () => {});
  await client.connect();
  try {
    await client.query('SELECT pg_advisory_lock($1)', [PRISMA_MIGRATION_LOCK]);
    await client.query(CREATE_LEDGER);
    const { rows: ledger } = await client.query<LedgerEntry>(`
      SELECT migration_name AS name, checksum, finished_at IS NOT NULL AS finished
      FROM _prisma_migrations WHERE rolled_back_at IS NULL`);
    for (const entry of ledger) checkEntry(entry, migrations);
    const pending = migrations.filter(({ name }) => !ledger.some((entry) => entry.name === name));
    for (const migration of pending) await apply(client, migration);
    return pending.map(({ name }) => name);
  } finally {
    await client.end();
  }
}

async function readMigrations(folder: string): Promise<Migration[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name);
  return Promise.all(
    names.sort().map(async (name) => {
      // A checkout with Windows line endings holds the same migration.
      const sql = (await readFile(join(folder, name, 'migration.sql'), 'utf8')).replaceAll('\r\n', '\n');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    }),
  );
}

function checkEntry({ name, checksum, finished }: LedgerEntry, migrations: Migration[]): void {
  const known = migrations.find((migration) => migration.name === name);
  if (!known) {
    throw new MigrationError(
      `The database is newer than this release: it has the migration ${name}. Run the release that applied it, or a later one.`,
    );
  }
  if (!finished) {
    throw new MigrationError(
      `The migration ${name} failed part of the way. Restore a backup, or repair it and run \`prisma migrate resolve\`.`,
    );
  }
  if (known.checksum !== checksum) {
    throw new MigrationError(
      `The migration ${name} was edited after it was applied. Restore its file, and put the change in a new migration.`,
    );
  }
}

/** One transaction holds the migration and its ledger entry, so a crash leaves neither. */
async function apply(client: pg.Client, { name, sql, checksum }: Migration): Promise<void> {
  await client.query('BEGIN');
  await client.query(sql).catch((cause: Error) => {
    throw new MigrationError(`The migration ${name} failed and changed nothing: ${cause.message}`, { cause });
  });
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES ($1, $2, $3, clock_timestamp(), 1)`,
    [randomUUID(), checksum, name],
  );
  await client.query('COMMIT');
}
