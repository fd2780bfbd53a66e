import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';

import { isDatabaseUnavailable } from '#store';

import { createDatabase } from '../../support/index.js';
import { newJob, openStore } from './open-store.js';

/** Stands between a client and the test's database, and can hold back all that passes, as a frozen server does. */
async function relayTo(databaseUrl) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port) };
  const sockets = new Set<Socket>();
  let frozen = false;
  const forward = (from, to) => {
    sockets.add(from.on('data', (data) => to.write(data)));
    from.on('error', () => to.destroy()).on('close', () => to.destroy());
    if (frozen) from.pause();
  };
  const server = createServer((near) => {
    const far = connect(target);
    forward(near, far);
    forward(far, near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  url.port = String((server.address() as AddressInfo).port);
  return {
    url: url.href,
    freeze(now) {
      frozen = now;
      for (const socket of sockets) socket[now ? 'pause' : 'resume']();
    },
  };
}

test('a server that stops answering fails queries without their waiting for a timeout, until it is back', async () => {
  const relay = await relayTo(await createDatabase());
  const { database, jobs, close } = await openStore(relay.url);
  onTestFinished(close);
  const { id } = await jobs.create(newJob());

  relay.freeze(true);
  const inTransaction = () => database.transaction((transaction) => jobs.find(id, transaction));
  for (const attempt of [() => jobs.find(id), () => jobs.exists(id), inTransaction]) {
    const error = await attempt().catch((thrown) => thrown);
    expect(isDatabaseUnavailable(error), String(error)).toBe(true);
    expect(error.message).not.toMatch(/timeout/);
  }
  const waiting = database.patiently(inTransaction);
  relay.freeze(false);
  expect(await waiting).toMatchObject({ id });
});

test('times are right whatever zone the session is given', async () => {
  const url = new URL(await createDatabase());
  url.searchParams.set('options', '-c TimeZone=Asia/Tokyo');
  const { jobs, close } = await openStore(url.href);
  onTestFinished(close);
  const before = Date.now();
  const created = Date.parse((await jobs.create(newJob())).createdAt);
  expect(created).toBeGreaterThanOrEqual(before - 1);
  expect(created).toBeLessThanOrEqual(Date.now() + 1);
});
