// What the API does by itself, so there is no worker and jobs stay queued.
import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';

import { example, useService } from '../../support/index.js';
import { cart } from './documents.js';

const MAX_WAITING = 30;
const service = useService({ role: 'api', env: { CONTEST_MAX_WAITING_JOBS: MAX_WAITING } });
const count = async () => (await service.stack.query('SELECT FROM job')).length;

describe('documents', () => {
  test.each(['/v1/jobs', '/v1/validations'])('%s points at each fault, and stores nothing', async (path) => {
    const before = await count();
    const faulty = await service.api.post(
      path,
      cart({ designCost: 'motr', weights: { Q: [1, 2, 3], R: 1 } }),
    );
    expect(faulty.status).toBe(422);
    expect(faulty.body.errors.map(({ pointer }) => pointer).sort()).toEqual(['/designCost', '/weights/Q']);
    expect((await service.api.post(path, '{"plant": ')).status).toBe(400);
    expect(await count()).toBe(before);
  });

  test('one that curl has mangled is refused with the option to use', async () => {
    const hinted = async (body, type) =>
      (await service.api.post('/v1/jobs', body, { headers: { 'content-type': type } })).body.detail.includes(
        '--data-binary',
      );
    const form = 'application/x-www-form-urlencoded';
    expect(await hinted(example('pll').replaceAll('\n', ''), form)).toBe(true);
    expect(await hinted(`--x\r\n\r\n${example('pll')}\r\n--x--`, 'multipart/form-data; boundary=x')).toBe(
      true,
    );
    expect(await hinted('{"plant": 1}', form)).toBe(false);
  });

  test('every shipped example is listed, served and valid', async () => {
    const examples = await service.api.all('/v1/examples', { query: { limit: 2 } });
    expect(examples.map(({ name }) => name)).toEqual(expect.arrayContaining(['pll', 'suspension']));
    for (const { name, text, description } of examples) {
      expect([text, (await service.api.get(`/v1/examples/${name}`)).text]).toEqual([example(name), text]);
      expect(description).not.toBe('');
      expect((await service.api.post('/v1/validations', text)).body.valid, name).toBe(true);
    }
    expect((await service.api.get('/v1/examples/..%2Fpackage')).status).toBe(404);
  });

  test('the text is kept as sent, and its resolved form is the same problem', async () => {
    const text = `# café\r\n${example('suspension')}\n\n`;
    const job = await service.api.submit(text, {
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });
    const submitted = await service.api.get(`/v1/jobs/${job.id}/problem`);
    expect([submitted.text, submitted.headers.get('content-type')]).toEqual([text, 'application/yaml']);
    const { body: resolved } = await service.api.get(`/v1/jobs/${job.id}/problem`, {
      query: { resolved: true },
    });
    expect(resolved.search).toMatchObject({ starts: 5, seed: 0 });
    expect((await service.api.post('/v1/validations', resolved)).body.problemHash).toBe(job.problemHash);
  });

  test('one that outlasts the time for reading is refused with the name of the limit', async () => {
    const { api } = await service.stack.start('api', { CONTEST_API_THREAD_SECONDS: 0.01 });
    const refusal = await api.post(
      '/v1/jobs',
      cart({ definitions: { big: 'inv(eye(400) + ones(400))' }, designCost: 'big(1)' }),
    );
    expect(refusal).toMatchObject({
      status: 422,
      body: { detail: expect.stringContaining('CONTEST_API_THREAD_SECONDS') },
    });
  });
});

describe('Idempotency-Key', () => {
  const send = (key, document = cart()) =>
    service.api.post('/v1/jobs', document, { headers: { 'idempotency-key': key } });

  test('twins that race make one job, whether the key is quoted or bare', async () => {
    const before = await count();
    const replies = await Promise.all(['once', '"once"', 'once', '"once"', 'once'].map((key) => send(key)));
    expect(new Set(replies.map(({ status, body }) => `${status} ${body.id}`)).size).toBe(1);
    expect(await count()).toBe(before + 1);
  });

  test('another body under the same key is refused', async () => {
    await send('mine');
    expect(await send('mine', cart({ name: 'other' }))).toMatchObject({
      status: 422,
      body: { code: 'idempotency-key-reused' },
    });
  });

  test('a refused document does not use up its key', async () => {
    expect((await send('retry', cart({ designCost: '?' }))).status).toBe(422);
    expect((await send('retry')).status).toBe(202);
  });
});

describe('the list', () => {
  const ids = async (query) =>
    (await service.api.all('/v1/jobs', { query: { limit: 2, ...query } })).map(({ id }) => id);

  test('filters, newest first, page by page', async () => {
    const jobs = [];
    for (const [name, labels] of [
      ['=1+1', { site: 'a', 'k8s:team': 'x' }],
      ["ω'%", { site: 'a=b' }],
      ['=1+1', { site: 'b', 'k8s:team': 'x' }],
      ['=1+1', { site: 'a' }],
    ]) {
      jobs.push(await service.api.submit(cart({ name, labels, search: { seed: jobs.length + 100 } })));
    }
    const pick = (...indices) => indices.map((index) => jobs[index].id);
    await service.api.post(`/v1/jobs/${jobs[2].id}/cancel`);

    expect((await ids({})).slice(0, 4)).toEqual(pick(3, 2, 1, 0));
    expect(await ids({ name: '=1+1' })).toEqual(pick(3, 2, 0));
    expect(await ids({ name: "ω'%" })).toEqual(pick(1));
    expect(await ids({ name: 'nul\0' })).toEqual([]);
    expect(await ids({ label: 'site' })).toEqual(pick(3, 2, 1, 0));
    expect(await ids({ label: 'site:a' })).toEqual(pick(3, 0));
    expect(await ids({ label: 'site=a=b' })).toEqual(pick(1));
    expect(await ids({ label: ['site=a', 'k8s:team=x'] })).toEqual(pick(0));
    expect(await ids({ status: 'cancelled' })).toEqual(pick(2));
    expect(await ids({ status: 'queued', name: '=1+1' })).toEqual(pick(3, 0));
    expect(await ids({ problemHash: jobs[1].problemHash })).toEqual(pick(1));
    expect(await ids({ createdAfter: jobs[0].createdAt, createdBefore: jobs[3].createdAt })).toEqual(
      pick(2, 1),
    );
    const inOslo = new Date(Date.parse(jobs[2].createdAt) + 3_600_000).toISOString().replace('Z', ' 01:00');
    expect(await ids({ createdAfter: inOslo, createdBefore: '9999-01-01' })).toEqual(pick(3));
    expect(await ids({ tuner: 'none\0' })).toEqual([]);
    expect(await ids({ createdBefore: '0001-01-01T00:00:00Z' })).toEqual([]);
  });

  test.each([{ cursor: 'nonsense' }, { createdAfter: '2016-12-31T23:59:60Z' }, { status: 'done' }])(
    'refuses %j',
    async (query) => {
      expect((await service.api.get('/v1/jobs', { query })).status).toBe(400);
    },
  );
});

test.each([randomUUID(), 'nonsense%00'])('every route of the unknown job %s answers 404', async (id) => {
  const reads = [
    '',
    '/problem',
    '/starts',
    '/iterates',
    '/starts/0/iterates/0/duals',
    '/events',
    '/history',
    `/comparison/${id}`,
  ];
  for (const path of reads)
    expect((await service.api.get(`/v1/jobs/${id}${path}`, { wait: 100 })).status, path).toBe(404);
  for (const path of ['cancel', 'replay', 'verify'])
    expect((await service.api.post(`/v1/jobs/${id}/${path}`)).status, path).toBe(404);
});

test('a job that has not ended cannot be replayed or verified', async () => {
  const { id } = await service.api.submit(cart());
  for (const path of ['replay', 'verify'])
    expect((await service.api.post(`/v1/jobs/${id}/${path}`)).status).toBe(409);
});

test('past the limit on waiting jobs a new one is refused, but a retry is not', async () => {
  const retry = () =>
    service.api.post('/v1/jobs', cart(), { headers: { 'idempotency-key': 'before the limit' } });
  const { id } = (await retry()).body;
  const waiting = (await service.api.all('/v1/jobs', { query: { status: 'queued' } })).length;
  for (let more = waiting; more < MAX_WAITING; more++) await service.api.submit(cart());
  const refusal = await service.api.post('/v1/jobs', cart());
  expect([refusal.status, refusal.headers.has('retry-after')]).toEqual([429, true]);
  expect(refusal.body.detail).toContain('CONTEST_MAX_WAITING_JOBS');
  expect((await retry()).body.id).toBe(id);
  await service.api.post(`/v1/jobs/${id}/cancel`);
  expect((await service.api.post('/v1/jobs', cart())).status).toBe(202);
});
