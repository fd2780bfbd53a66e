import { expect, test } from 'vitest';

import { cart } from '../../../bench/service/documents.js';
import { assertFits } from '../../support/contract.js';
import { until, useService } from '../../support/index.js';
import { TunerClient } from '../tuners/pump.js';
import { isSettled, Receiver } from './receiver.js';

const service = useService({
  env: {
    CONTEST_WEBHOOK_ALLOW_PRIVATE: true,
    CONTEST_WEBHOOK_RETRY_SECONDS: 0.1,
    CONTEST_WEBHOOK_TIMEOUT_SECONDS: 3,
    CONTEST_WEBHOOK_ATTEMPTS: 3,
  },
});
const statusCodes = ({ attempts }: any) => attempts.map(({ statusCode }: any) => statusCode);

test('a receiver gets what it asked for, signed with its own secret', async () => {
  const [all, revised] = [
    await Receiver.start(service.api),
    await Receiver.start(service.api, { events: ['tuner.revised'] }),
  ];
  const tuner = await TunerClient.create(service.api, { minImprovement: 0.5 });
  await tuner.set({ load: 1.1 });
  await tuner.rollBack(1);
  const log = await until(() => all.logWhere(4, isSettled));
  await until(() => revised.logWhere(2, isSettled));

  const [first, , rollback] = await tuner.revisions();
  const revisions = [first, rollback].map((data) => ({
    type: 'tuner.revised',
    timestamp: data.settledAt,
    data,
  }));
  const jobs = (await tuner.jobs()).map((data) => ({
    type: 'job.finished',
    timestamp: data.finishedAt,
    data,
  }));
  expect(new Set(revised.notifications)).toEqual(new Set(revisions));
  expect(new Set(all.notifications)).toEqual(new Set([...revisions, ...jobs]));
  for (const notification of all.notifications)
    assertFits(['components', 'schemas', 'Notification'], notification, 'It');
  expect(all.requests.map(({ headers }) => headers['webhook-id']).sort()).toEqual(
    log.map(({ id }) => id).sort(),
  );
  expect(log[0]).toMatchObject({
    status: 'delivered',
    nextAttemptAt: null,
    attempts: [{ statusCode: 204, error: null }],
  });

  const { secret, ...listed } = all.webhook;
  expect(await service.api.all('/v1/webhooks', { query: { limit: 1 } })).toContainEqual(listed);
  revised.webhook.secret = secret;
  expect(() => revised.notifications).toThrow('No matching signature');
});

test('the signature covers text that is not ASCII', async () => {
  const receiver = await Receiver.start(service.api);
  await service.api.solve(cart({ name: 'ω 🛰 "x"' }));
  await until(() => receiver.logWhere(1, isSettled));
  expect(receiver.notifications[0].data.name).toBe('ω 🛰 "x"');
});

test('a failure is tried again with the same id, ever later, until the attempts run out', async () => {
  const [flaky, broken] = [await Receiver.start(service.api), await Receiver.start(service.api)];
  flaky.answer = (response, count) => response.writeHead(count < 3 ? 500 : 200).end();
  broken.answer = (response) => response.writeHead(400).end();
  await service.api.solve(cart());

  const [delivered] = await until(() => flaky.logWhere(1, isSettled));
  expect([delivered.status, statusCodes(delivered)]).toEqual(['delivered', [500, 500, 200]]);
  expect(flaky.requests.map(({ headers }) => headers['webhook-id'])).toEqual(Array(3).fill(delivered.id));
  const [first, second, third] = delivered.attempts.map(({ at }: any) => Date.parse(at));
  expect(second - first).toBeGreaterThanOrEqual(49);
  expect(third - second).toBeGreaterThanOrEqual(99);

  const [failed] = await until(() => broken.logWhere(1, isSettled));
  expect([failed.status, statusCodes(failed), failed.nextAttemptAt]).toEqual([
    'failed',
    [400, 400, 400],
    null,
  ]);
});

test('a redirect is not followed', async () => {
  const receiver = await Receiver.start(service.api);
  receiver.answer = (response) => response.writeHead(307, { location: '/moved' }).end();
  await service.api.solve(cart());
  const [{ status, attempts }] = await until(() => receiver.logWhere(1, isSettled));
  expect([status, attempts[0].error]).toEqual([
    'failed',
    expect.stringContaining('redirects are not followed'),
  ]);
  expect(receiver.requests.map(({ path }) => path)).toEqual(['/hook', '/hook', '/hook']);
});

test('a receiver that hangs is timed out, and one whose answer never ends is not waited for', async () => {
  const [silent, endless] = [await Receiver.start(service.api), await Receiver.start(service.api)];
  silent.answer = (response, count) => count > 1 && response.end();
  endless.answer = (response) => response.writeHead(200).write('and so on');
  await service.api.solve(cart());
  const [{ attempts }] = await until(() => silent.logWhere(1, isSettled));
  expect(attempts).toMatchObject([
    { statusCode: null, error: 'No answer came in 3 s.' },
    { statusCode: 200 },
  ]);
  expect((await endless.deliveries()).map(statusCodes)).toEqual([[200]]);
});

test('a removed receiver is sent nothing more', async () => {
  const [removed, witness] = [await Receiver.start(service.api), await Receiver.start(service.api)];
  const path = `/v1/webhooks/${removed.webhook.id}`;
  expect((await service.api.delete(path)).status).toBe(204);
  await service.api.solve(cart());
  await until(() => witness.logWhere(1, isSettled));
  expect(removed.requests).toEqual([]);
  expect((await service.api.get(`${path}/deliveries`)).status).toBe(404);
  expect((await service.api.delete(path)).status).toBe(404);
  expect((await service.api.all('/v1/webhooks')).map(({ id }) => id)).toEqual([witness.webhook.id]);
});
