import { NestFactory } from '@nestjs/core';
import { afterAll, beforeAll } from 'vitest';

import { loadSettings, RuntimeModule } from '#runtime';
import * as store from '#store';

import { createDatabase } from '../../support/index.js';

/** The store's repositories on a database, with no queue and no worker. */
export async function openStore(databaseUrl) {
  const settings = loadSettings({ databaseUrl, logLevel: 'silent' }, {});
  const imports = [RuntimeModule.forRoot(settings), store.StoreModule];
  const context = await NestFactory.createApplicationContext(
    { module: class {}, imports },
    { logger: false },
  );
  return {
    url: databaseUrl,
    database: context.get(store.Database),
    hub: context.get(store.NotificationHub),
    hooks: context.get(store.JobHooks),
    jobs: context.get(store.JobRepository),
    list: context.get(store.JobListRepository),
    stops: context.get(store.JobStopRepository),
    events: context.get(store.JobEventRepository),
    trace: context.get(store.TraceRepository),
    leases: context.get(store.LeaseRepository),
    reports: context.get(store.ReportRepository),
    owed: context.get(store.OwedWorkRepository),
    close: () => context.close(),
  };
}

/** A store of its own for the enclosing suite. `tickets` collects the work that it announces. */
export function useStore() {
  const opened = { tickets: [] } as Awaited<ReturnType<typeof openStore>> & { tickets: store.Ticket[] };
  beforeAll(async () => {
    Object.assign(opened, await openStore(await createDatabase()));
    opened.hooks.onWork((tickets) => opened.tickets.push(...tickets));
  });
  afterAll(() => opened.close());
  return opened;
}

export function newJob(document = {}, rest = {}): store.NewJob {
  const defaults = {
    name: null,
    labels: {},
    task: 'optimize',
    timeLimitSeconds: 3600,
    resolved: '{}',
  } as const;
  return {
    document: { ...defaults, problemHash: 'hash', engineVersion: '1', ...document },
    priority: 'normal',
    actor: 'tester',
    ...rest,
  };
}
