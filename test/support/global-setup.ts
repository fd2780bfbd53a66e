import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import type { TestProject } from 'vitest/node';

import { startEmbeddedPostgres } from '../../apps/cli/embedded/index.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

const root = fileURLToPath(new URL('../..', import.meta.url));

/** Builds, and starts the PostgreSQL that all test files share, with a migrated database for them to clone. */
export default async function setup(project: TestProject) {
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: root, stdio: 'inherit' });
  const postgres = await startEmbeddedPostgres({ settings: { max_connections: 500 } });
  const admin = new pg.Client(postgres.url);
  await admin.connect();
  await admin.query('CREATE DATABASE migrated');
  await admin.end();
  const env = { DATABASE_URL: new URL('migrated', postgres.url).href };
  execFileSync(process.execPath, ['dist/apps/cli/main.js', 'migrate'], { cwd: root, env });
  project.provide('postgresUrl', postgres.url);
  return () => postgres.stop();
}
