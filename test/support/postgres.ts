import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

import { startEmbeddedPostgres } from '../../apps/cli/embedded/index.js';

/** Runs one statement on a connection of its own, and returns the rows. */
export async function query(url: string, sql: string, values?: unknown[]): Promise<any[]> {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** The URL of a new database on the shared server. It goes with the server when the run ends. */
export async function createDatabase({ migrated = true } = {}) {
  const server = inject('postgresUrl');
  const name = `test_${randomBytes(6).toString('hex')}`;
  await query(server, `CREATE DATABASE ${name} TEMPLATE ${migrated ? 'migrated' : 'template0'}`);
  return new URL(name, server).href;
}

export type PrivatePostgres = Awaited<ReturnType<typeof startPrivatePostgres>>;

/** A server with one empty database, for tests that take it down. It keeps its URL and data until `close`. */
export async function startPrivatePostgres() {
  const postgres = await startEmbeddedPostgres();
  return {
    url: postgres.url,
    stop: () => postgres.server.stop('fast'),
    crash: () => postgres.server.stop('immediate'),
    start: () => postgres.restart(),
    close: () => postgres.stop(),
  };
}
