import { afterAll, beforeAll, expect, test } from 'vitest';

import { cart } from '../../../bench/service/documents.js';
import { Stack, until } from '../../support/index.js';
import { TunerClient } from '../tuners/pump.js';
import { isSettled, Receiver } from './receiver.js';

let stack: Stack;
beforeAll(async () => {
  const env = {
    CONTEST_WEBHOOK_ALLOW_PRIVATE: true,
    CONTEST_WEBHOOK_RETRY_SECONDS: 0.2,
    CONTEST_WEBHOOK_MAX_RETRY_SECONDS: 1,
    CONTEST_WEBHOOK_TIMEOUT_SECONDS: 3,
    CONTEST_WEBHOOK_ATTEMPTS: 1000,
  };
  stack = await Stack.create({ env });
});
afterAll(() => stack.close());

test('a receiver that is down and returns gets every notification, across a crash of the service', async () => {
  const first = await stack.start('serve');
  const [absent, interrupted] = [await Receiver.start(first.api), await Receiver.start(first.api)];
  absent.down = true;
  interrupted.answer = () => {};
  const tuner = await TunerClient.create(first.api);
  for (const load of [2, 3, 4]) await tuner.set({ load });
  await until(() => absent.logWhere(8, ({ attempts }) => attempts.length > 0));
  await first.kill();

  // One more ends in an API with no worker running.
  const { api } = await stack.start('api');
  absent.api = interrupted.api = api;
  await api.post(`/v1/jobs/${(await api.submit(cart())).id}/cancel`);
  absent.down = false;
  interrupted.answer = (response) => response.end();
  const workers = await Promise.all([stack.start('worker'), stack.start('worker')]);

  const expected = new Set([...(await api.all('/v1/jobs')).map(({ id }) => id), 1, 2, 3, 4]);
  for (const receiver of [absent, interrupted]) {
    const log = await until(() => receiver.logWhere(9, isSettled));
    expect(log.map(({ status }) => status)).toEqual(Array(9).fill('delivered'));
    expect(new Set(receiver.notifications.map(({ data }) => data.id ?? data.revision))).toEqual(expected);
  }
  // The two workers shared the outbox, and sent nothing twice.
  expect(absent.requests).toHaveLength(9);
  await Promise.all(workers.map((worker) => worker.terminate()));
});

test('by default, loopback is refused when registering, and again when connecting', async () => {
  const lenient = stack.processes[1].api;
  const receivers = [await Receiver.start(lenient), await Receiver.start(lenient, { host: 'localhost' })];
  const { api } = await stack.start('serve', { CONTEST_WEBHOOK_ALLOW_PRIVATE: undefined });
  await api.solve(cart());
  for (const receiver of receivers) {
    const { status, body } = await api.post('/v1/webhooks', { url: receiver.webhook.url });
    expect([status, body.errors[0].pointer]).toEqual([422, '/url']);
    const [{ attempts }] = await until(() =>
      receiver.logWhere(1, (delivery) => delivery.attempts.length > 0),
    );
    expect(attempts[0].error).toMatch(/^Refused: (localhost|127\.0\.0\.1) is not a public address/);
    expect(receiver.requests).toEqual([]);
  }
});
