import { createHash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

import { loadSettings } from '#runtime';

import { foreignHeader, isLoopback } from '../../../apps/api/access/loopback.js';
import { openKeys, startApi } from '../../../dist/apps/api/index.js';
import { Api, Stack } from '../../support/index.js';

describe('the loopback rule', () => {
  test('knows loopback by its spelling alone', () => {
    const names = ['localhost', 'LOCALHOST', '127.0.0.1', '127.8.9.1', '::1', '[::1]', '::ffff:127.0.0.1'];
    const others = ['0.0.0.0', '::', '192.168.1.2', 'localhost.evil.example', '127.0.0.1.evil.example', ''];
    expect([...names, ...others].filter(isLoopback)).toEqual(names);
  });

  test.each([
    ['localhost:8080', undefined, null],
    ['[::1]:8080', 'http://[::1]:8080', null],
    ['127.0.0.1:8080', 'http://localhost:8080', null],
    ['evil.example:8080', undefined, 'Host'],
    ['evil.example@localhost', undefined, 'Host'],
    ['localhost:8080', 'http://evil.example:8080', 'Origin'],
    ['localhost:8080', 'http://localhost:3000', 'Origin'],
    ['localhost:8080', 'null', 'Origin'],
  ])('Host %s with Origin %s: %s is foreign', (host, origin, foreign) => {
    expect(foreignHeader({ host, origin })).toBe(foreign);
  });
});

// One story, in order: a service without keys, its first key, its last, and the ways back in.
describe("a service's keys, seen through two APIs", () => {
  const running: { close(): Promise<void> }[] = [];
  let stack: Stack, one: Api, other: Api, first: any;

  const settingsWith = (env = {}) => loadSettings({ logLevel: 'silent' }, { ...stack.env, ...env });
  async function start(env = {}) {
    const api = await startApi(settingsWith(env));
    running.push(api);
    return new Api(api.url);
  }

  beforeAll(async () => {
    stack = await Stack.create();
    [one, other] = [await start(), await start()];
  });
  afterAll(async () => {
    await Promise.all(running.map((api) => api.close()));
    await stack.close();
  });

  test('without keys it will not start beyond loopback', async () => {
    await expect(start({ CONTEST_HOST: '0.0.0.0' })).rejects.toThrow(/loopback only.*CONTEST_API_KEY/);
  });

  test('a port in use is named', async () => {
    await expect(start({ CONTEST_PORT: new URL(one.url).port })).rejects.toThrow(/port is in use.*--port/);
  });

  test.each(['/v1/keys', '/healthz', '/'])(
    'without keys %s refuses a foreign Host or Origin',
    async (path) => {
      expect((await one.get(path, { headers: { host: 'evil.example' } })).body.code).toBe('foreign-host');
      expect((await one.get(path, { headers: { origin: 'https://evil.example' } })).body.code).toBe(
        'foreign-origin',
      );
      expect((await one.get(path, { headers: { origin: one.url } })).status).toBe(200);
    },
  );

  test('without keys, one that is sent is not taken for good', async () => {
    const { status, body } = await one.withKey('stale').get('/v1/keys');
    expect([status, body.detail]).toEqual([401, expect.stringContaining('no keys')]);
  });

  test('the first key locks every API at once, and only its hash is stored', async () => {
    expect((await other.get('/v1/keys')).status).toBe(200);
    first = (await one.post('/v1/keys', { name: 'first', scopes: ['admin', 'admin'] })).body;
    expect((await other.get('/v1/keys')).status).toBe(401);

    const { key, ...listed } = first;
    expect(await other.withKey(key).all('/v1/keys')).toEqual([
      { ...listed, scopes: ['admin'], createdBy: 'local' },
    ]);
    const [row] = await stack.query('SELECT hash, api_key::text AS whole FROM api_key');
    expect(row.hash).toEqual(createHash('sha256').update(key).digest());
    expect(row.whole).not.toContain(key);
  });

  test('with a key, any Host and Origin will do', async () => {
    const headers = { host: 'contest.example', origin: 'https://contest.example' };
    expect((await one.withKey(first.key).get('/v1/keys', { headers })).status).toBe(200);
  });

  test('keys are listed page by page, and revoked at once everywhere', async () => {
    const admin = one.withKey(first.key);
    const made = await Promise.all(
      [1, 2, 3, 4].map((n) => admin.post('/v1/keys', { name: `r${n}`, scopes: ['read'] })),
    );
    const listed = await admin.all('/v1/keys', { query: { limit: 2 } });
    expect(listed.map(({ name }) => name).sort()).toEqual(['first', 'r1', 'r2', 'r3', 'r4']);

    for (const { body } of made) {
      expect(body.createdBy).toBe(`first (${first.id})`);
      expect((await other.withKey(body.key).get('/metrics')).status).toBe(200);
      expect((await admin.delete(`/v1/keys/${body.id}`)).status).toBe(204);
      expect((await other.withKey(body.key).get('/metrics')).status).toBe(401);
    }
    expect((await admin.delete(`/v1/keys/${crypto.randomUUID()}`)).status).toBe(404);
  });

  test('revoking the last key leaves the service locked, after a restart too', async () => {
    await one.withKey(first.key).delete(`/v1/keys/${first.id}`);
    for (const api of [one, other, await start()]) expect((await api.get('/v1/keys')).status).toBe(401);
  });

  test('a revoked key does not come back to life as CONTEST_API_KEY', async () => {
    const api = await start({ CONTEST_API_KEY: first.key });
    expect((await api.withKey(first.key).get('/v1/keys')).body.code).toBe('revoked-key');
  });

  test('access to the database is the way back in', async () => {
    const keys = openKeys(settingsWith());
    await expect(keys.create({ name: '', scopes: ['admin'] })).rejects.toThrow('/name');
    const { key } = await keys.create({ name: 'heir', scopes: ['admin'] });
    expect(await one.withKey(key).all('/v1/keys')).toEqual(await keys.list());
    await keys.close();
  });
});
