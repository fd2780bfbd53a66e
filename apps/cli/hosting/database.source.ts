import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

import type { Settings } from '#runtime';

import { runningDatabaseUrl, startEmbeddedPostgres } from '../embedded/index.js';
import { CommandError, exitCodes } from '../exit.js';
import { printError } from '../output/terminal.js';

export function dataFolder({ dataDir, databaseUrl }: Settings): string {
  if (dataDir && databaseUrl) printError(`contest: ${dataDir} is not used, because DATABASE_URL is set.`);
  return resolve(dataDir ?? '.contest');
}

/** Lends a short command the database: DATABASE_URL, else the data folder's, whether or not it is being served. */
export async function withDatabase<T>(
  settings: Settings,
  { create }: { create: boolean },
  use: (databaseUrl: string) => Promise<T>,
): Promise<T> {
  const dataDir = dataFolder(settings);
  const known = settings.databaseUrl ?? runningDatabaseUrl(dataDir);
  if (known) return use(known);
  if (!create && !existsSync(dataDir)) {
    throw new CommandError(
      `There is no data in ${dataDir}. Give --data-dir or --url, or set DATABASE_URL.`,
      exitCodes.badInput,
    );
  }
  const postgres = await startEmbeddedPostgres({ dataDir });
  try {
    return await use(postgres.url);
  } finally {
    await postgres.stop();
  }
}
