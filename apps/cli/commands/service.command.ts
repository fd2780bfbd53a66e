import { type Flags, loadSettings, SettingsError } from '#runtime';

import { dataFolder, withDatabase } from '../hosting/database.source.js';
import { announceReady, hostService, type Role } from '../hosting/service.host.js';
import { listenForStop } from '../hosting/stop.signal.js';
import { print } from '../output/terminal.js';

/** `greet` runs once the service is up; by default it says where. */
export async function serve(
  flags: Flags,
  greet?: (url: string, stopped: AbortSignal) => Promise<void>,
): Promise<void> {
  const settings = loadSettings(flags);
  const stop = listenForStop();
  const dataDir = dataFolder(settings);
  await hostService(
    { settings, roles: ['api', 'worker'], embedded: { dataDir }, stop },
    async ({ url = '' }) => {
      await greet?.(url, stop.signal);
      print(`ContEst is serving at ${url}, with its API reference at ${url}/docs`);
      print(`${settings.databaseUrl ? '' : `Its data is in ${dataDir}. `}Stop it with Ctrl-C.`);
      announceReady(url);
      await stop.requested;
    },
  );
}

export async function runRole(role: Role, flags: Flags): Promise<void> {
  const settings = loadSettings(flags);
  if (!settings.databaseUrl) {
    throw new SettingsError(
      `DATABASE_URL must be set for \`contest ${role}\`. Only \`contest serve\` brings its own database.`,
    );
  }
  const stop = listenForStop();
  await hostService({ settings, roles: [role], stop }, async ({ url, log }) => {
    log.info({ role, url }, 'Ready');
    announceReady(url);
    await stop.requested;
    log.info({ role }, 'Stopping');
  });
}

export async function migrateDatabase(flags: Flags): Promise<void> {
  const { migrate } = await import('#store');
  const applied = await withDatabase(loadSettings(flags), { create: true }, migrate);
  print(applied.map((name) => `Applied ${name}`).join('\n') || 'The database is up to date.');
}
