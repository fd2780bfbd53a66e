import { expect, test } from 'vitest';

import { query, until } from '../../support/index.js';
import { useStore } from './open-store.js';

const store = useStore();

test('a notification is sent on commit, to its topic alone', async () => {
  const heard = [];
  for (const topic of ['undone', 'done', 'other']) store.hub.subscribe(topic, () => heard.push(topic));
  const undone = store.database.transaction(async (transaction) => {
    await store.hub.notify(transaction, 'undone');
    throw new Error('Roll back.');
  });
  await expect(undone).rejects.toThrow('Roll back.');
  await store.database.transaction((transaction) => store.hub.notify(transaction, 'done'));
  await until(() => heard.length > 0);
  expect(heard).toEqual(['done']);
});

test('listeners are woken when the connection is made anew, and go on hearing', async () => {
  const watch = store.hub.watch('topic');
  await query(
    store.url,
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
     WHERE datname = current_database() AND application_name = 'contest-listener'`,
  );
  expect(await watch.changed(60_000)).toBe(true);
  expect(await watch.changed(1)).toBe(false);
  await store.hub.notify(store.database, 'topic');
  expect(await watch.changed(60_000)).toBe(true);
});
