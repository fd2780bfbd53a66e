import { once } from 'node:events';
import { EventSource } from 'eventsource';
import { expect, onTestFinished, test } from 'vitest';

import { until, useService } from '../../support/index.js';
import { cart, endless } from './documents.js';

const service = useService();

async function collect(events) {
  const all = [];
  for await (const event of events) all.push(event);
  return all;
}

test('a real EventSource follows a job from one API to another, without a gap or a repeat', async () => {
  const { api, stack } = service;
  const doomed = await stack.start('api');
  const { id } = await api.submit(endless());
  const path = `/v1/jobs/${id}/events`;

  // As a load balancer would, this sends the client elsewhere when it reconnects.
  let target = doomed.url;
  const source = new EventSource(target + path, { fetch: (_, init) => fetch(target + path, init) });
  onTestFinished(() => source.close());
  const heard = [];
  for (const type of ['status', 'progress', 'finished']) {
    source.addEventListener(type, ({ lastEventId, data }) =>
      heard.push({ id: Number(lastEventId), ...JSON.parse(data) }),
    );
  }
  await until(() => heard.some(({ iterates }) => iterates?.length > 0));
  target = service.url;
  await Promise.all([once(source, 'error'), doomed.kill()]);
  const before = heard.length;
  await until(() => heard.length > before + 1);
  await api.post(`/v1/jobs/${id}/cancel`);
  // After the last event it reconnects once more, and is told not to again.
  await until(() => source.readyState === EventSource.CLOSED);

  const job = await api.ended(id);
  expect(heard.map((event) => event.id)).toEqual(heard.map((_, index) => index + 1));
  expect(heard.slice(0, 2).map(({ status }) => status)).toEqual(['queued', 'running']);
  expect(heard.at(-1)).toEqual({
    id: heard.length,
    type: 'finished',
    at: job.finishedAt,
    status: 'cancelled',
    progress: job.progress,
  });
  const stored = await api.all(`/v1/jobs/${id}/iterates`);
  expect(heard.flatMap(({ iterates }) => iterates ?? [])).toEqual(
    stored.map(({ start, iteration, cost }) => ({ start, iteration, total: cost.total })),
  );
});

test('a stream resumes after any event, however long it is', async () => {
  const { id } = await service.api.solve(cart({ search: { starts: 210, maxIterations: 0 } }));
  const read = (lastSeen?) =>
    collect(
      service.api.events(`/v1/jobs/${id}/events`, { headers: { 'last-event-id': lastSeen?.toString() } }),
    );
  const all = await read();
  expect(all.length).toBeGreaterThan(210);
  expect(all.every(({ event, data }) => event === data.type)).toBe(true);
  for (const lastSeen of [0, 1, 200, all.length - 1, all.length, all.length + 5]) {
    expect(await read(lastSeen)).toEqual(all.slice(lastSeen));
  }
});

test('the stream of a job that fails ends with its error', async () => {
  const { id } = await service.api.submit(
    cart({ plant: { A: '[2 0; 0 0.5]', B: '[0; motor]', C: 'eye(2)' } }),
  );
  const events = await collect(service.api.events(`/v1/jobs/${id}/events`));
  expect(events.at(-1).data).toMatchObject({
    type: 'finished',
    status: 'failed',
    error: { code: 'not-stabilizable' },
  });
});
