import { setTimeout as sleep } from 'node:timers/promises';

import { type Logger, Runtime, type Settings } from '#runtime';

import { type EmbeddedOptions, type EmbeddedPostgres, startEmbeddedPostgres } from '../embedded/index.js';

import type { StopRequest } from './stop.signal.js';

export type Role = 'api' | 'worker';

export interface HostPlan {
  readonly settings: Settings;
  readonly roles: readonly Role[];
  /** The database to start if the settings name none. */
  readonly embedded?: EmbeddedOptions;
  readonly stop: StopRequest;
}

export interface HostedService {
  /** Absent for a worker alone. */
  readonly url?: string;
  readonly log: Logger;
}

interface Part {
  readonly url?: string;
  close(): Promise<void>;
}

const starters: Record<Role, () => Promise<(settings: Settings) => Promise<Part>>> = {
  api: async () => (await import('../../api/index.js')).startApi,
  worker: async () => (await import('../../worker/index.js')).startWorker,
};

/** Brings the embedded server back whenever it dies. Returns the function that stops it for good. */
function supervise(postgres: EmbeddedPostgres, log: Logger): () => Promise<void> {
  let wanted = true;
  let restarting: Promise<unknown> = Promise.resolve();
  const watch = (): void =>
    void postgres.server.exited.then(() => {
      if (!wanted) return;
      log.error('The embedded PostgreSQL ended unexpectedly; starting it again');
      restarting = postgres
        .restart()
        .catch((error: unknown) => {
          log.error({ err: error }, 'The embedded PostgreSQL did not start');
          return sleep(2000);
        })
        .then(watch);
    });
  watch();
  return async () => {
    wanted = false;
    await restarting;
    await postgres.stop();
  };
}

/** Runs the service for as long as `use` takes, and then stops it in order: its roles first, its database last. */
export async function hostService(
  plan: HostPlan,
  use: (service: HostedService) => Promise<void>,
): Promise<void> {
  const needsDatabase = plan.settings.databaseUrl === undefined;
  // The modules load while PostgreSQL starts.
  const loading = Promise.all(plan.roles.map((role) => starters[role]()));
  // A failure to load is met below, where the database can be stopped.
  loading.catch(() => undefined);
  const postgres = needsDatabase ? await startEmbeddedPostgres(plan.embedded) : null;
  const settings = postgres ? { ...plan.settings, databaseUrl: postgres.url } : plan.settings;
  const { log } = Runtime.of(settings);
  const stopDatabase = postgres && supervise(postgres, log);
  const parts: Part[] = [];
  try {
    for (const start of await loading) {
      // A role waits for its database for as long as it takes, so a stop must be able to overtake it.
      const part = await Promise.race([plan.stop.requested, start(settings)]);
      if (!part) return;
      parts.push(part);
    }
    await use({ url: parts.find((part) => part.url)?.url, log });
  } finally {
    for (const outcome of await Promise.allSettled(parts.map((part) => part.close()))) {
      if (outcome.status === 'rejected')
        log.error({ err: outcome.reason }, 'The service did not stop cleanly');
    }
    await stopDatabase?.();
  }
}

/** Tells a parent that gave this process a channel, such as a supervisor or a test, that it has started. */
export function announceReady(url: string | undefined): void {
  if (process.connected) process.send?.({ status: 'ready', url });
}
