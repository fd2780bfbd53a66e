import { describe, expect, test } from 'vitest';

import { RateLimiter } from '../../../apps/api/access/rate.limiter.js';
import { cart } from '../../../bench/service/documents.js';
import { until, useService } from '../../support/index.js';

test('a bucket refills at its rate, up to its size', () => {
  const limiter = new RateLimiter(2, 3);
  const takeAt = (...times: number[]) => times.map((time) => limiter.take('key', time));
  expect(takeAt(0, 0, 0, 0, 0.25, 0.5, 0.5)).toEqual([0, 0, 0, 0.5, 0.25, 0, 0.5]);
  expect(takeAt(100, 100, 100, 100)).toEqual([0, 0, 0, 0.5]);
});

describe('over HTTP', () => {
  const BURST = 20;
  const service = useService({
    role: 'api',
    privatePostgres: true,
    env: {
      CONTEST_API_KEY: 'the-root-key',
      CONTEST_MAX_BODY_BYTES: 20_000,
      CONTEST_MAX_WAITING_JOBS: 2,
      CONTEST_REQUEST_BURST: BURST,
      CONTEST_REQUESTS_PER_SECOND: 0.001,
    },
  });

  async function newClient() {
    const { body } = await service.api
      .withKey('the-root-key')
      .post('/v1/keys', { name: 'client', scopes: ['submit'] });
    return service.api.withKey(body.key);
  }

  test('a key past its rate is told when to return, and other keys go on', async () => {
    const [greedy, other] = [await newClient(), await newClient()];
    const replies = await Promise.all(Array.from({ length: BURST + 5 }, () => greedy.get('/v1/tuners')));
    const refused = replies.filter(({ status }) => status === 429);
    expect(refused).toHaveLength(5);
    expect(Number(refused[0].headers.get('retry-after'))).toBeGreaterThan(800);
    expect(refused[0].body.detail).toContain('CONTEST_REQUESTS_PER_SECOND');
    expect((await other.get('/v1/tuners')).status).toBe(200);
    expect((await greedy.get('/healthz')).status).toBe(200);
  });

  test('a key with too many waiting jobs must wait, and other keys need not', async () => {
    const [greedy, other] = [await newClient(), await newClient()];
    const [{ id }] = [await greedy.submit(cart()), await greedy.submit(cart())];
    const { status, headers, body } = await greedy.post('/v1/jobs', cart());
    expect([status, headers.has('retry-after')]).toEqual([429, true]);
    expect(body.detail).toContain('CONTEST_MAX_WAITING_JOBS');
    await other.submit(cart());
    await greedy.post(`/v1/jobs/${id}/cancel`);
    await greedy.submit(cart());
  });

  test.each([undefined, 'chunked'])(
    'a body past the limit is refused by name (transfer %s)',
    async (encoding) => {
      const headers = { 'transfer-encoding': encoding };
      const { status, body } = await (await newClient()).post('/v1/jobs', '#'.repeat(20_001), { headers });
      expect([status, body.detail]).toEqual([
        413,
        expect.stringContaining('20000 bytes (CONTEST_MAX_BODY_BYTES)'),
      ]);
    },
  );

  test('with PostgreSQL down, requests get a 503, but a known scraper still gets metrics', async () => {
    const [scraper, stranger] = [await newClient(), await newClient()];
    expect((await scraper.get('/metrics')).status).toBe(200);
    await service.stack.postgres.stop();

    const { status, headers, text } = await scraper.get('/v1/tuners');
    expect([status, headers.get('retry-after')]).toEqual([503, '2']);
    expect(text).not.toMatch(/127\.0\.0\.1|prisma/i);
    expect((await scraper.get('/metrics')).text).toContain('status="503"');
    expect((await stranger.get('/metrics')).status).toBe(503);
    expect((await service.api.get('/healthz')).status).toBe(200);

    await service.stack.postgres.start();
    await until(async () => (await scraper.get('/v1/tuners')).status === 200);
  });

  test('SIGTERM answers a client that is waiting, and then exits', async () => {
    const client = await newClient();
    const waiting = client.post('/v1/jobs', cart({ name: 'awaited' }), { wait: 100 });
    await until(async () => (await service.stack.query(`SELECT FROM job WHERE name = '"awaited"'`)).length);
    expect(await service.process.terminate()).toEqual({ code: 0, signal: null });
    expect((await waiting).status).toBe(202);
  });
});
