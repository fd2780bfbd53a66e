import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';

import { type Api, useService } from '../../support/index.js';

const ROOT_KEY = 'a-key-from-the-environment';
const SCOPES = ['read', 'submit', 'admin'];
const METHODS = ['get', 'put', 'post', 'delete', 'patch'];

const contract = parse(readFileSync(new URL('../../../openapi.yaml', import.meta.url), 'utf8'));
const routes = Object.entries<any>(contract.paths).flatMap(([template, item]) =>
  METHODS.map((method) => ({
    method: method.toUpperCase(),
    template,
    path: template.replace(/\{\w+\}/g, '1'),
    served: method in item,
    scope: item[method]?.['x-scope'],
  })),
);

const service = useService({ role: 'api', env: { CONTEST_API_KEY: ROOT_KEY, CONTEST_LOG_LEVEL: 'trace' } });
const keys: Record<string, string> = {};
let admin: Api;

beforeAll(async () => {
  admin = service.api.withKey(ROOT_KEY);
  for (const scope of SCOPES)
    keys[scope] = (await admin.post('/v1/keys', { name: scope, scopes: [scope] })).body.key;
  const { body } = await admin.post('/v1/keys', { name: 'revoked', scopes: ['admin'] });
  keys.revoked = body.key;
  await admin.delete(`/v1/keys/${body.id}`);
});

describe.each(routes.filter(({ scope }) => scope))('$method $template', ({ method, path, scope }) => {
  const send = (key?: string) => service.api.withKey(key).request(method, path);

  test('refuses a missing, a wrong and a revoked key', async () => {
    const wrong = keys.admin.slice(0, -2) + '--';
    for (const [key, code] of [
      [undefined, 'missing-key'],
      [wrong, 'invalid-key'],
      [keys.revoked, 'revoked-key'],
    ]) {
      const { status, headers, body } = await send(key);
      expect([status, body.code]).toEqual([401, code]);
      expect(headers.get('www-authenticate')).toMatch(/^Bearer/);
    }
  });

  test(`admits only keys with the scope ${scope} or a wider one`, async () => {
    for (const [rank, held] of SCOPES.entries()) {
      const { status, body } = await send(keys[held]);
      if (rank < SCOPES.indexOf(scope)) {
        expect([status, body.code]).toEqual([403, 'insufficient-scope']);
      } else {
        // With no body and made-up ids, a route that is served gets this far.
        expect([200, 400, 404]).toContain(status);
        expect(body?.detail ?? '').not.toContain('/docs lists the routes');
      }
    }
  });
});

test('only the probes and the contract need no key', async () => {
  const open = routes.filter(({ served, scope }) => served && !scope).map(({ path }) => path);
  expect(open).toEqual(['/healthz', '/readyz', '/openapi.yaml']);
  for (const path of open) expect((await service.api.get(path)).status).toBe(200);
});

test('no path takes a method that the contract lacks', async () => {
  for (const { method, path } of routes.filter(({ served }) => !served)) {
    expect((await admin.request(method, path)).status, `${method} ${path}`).toBe(405);
  }
});

test('every route that is served is in the contract, or is part of the site', () => {
  const mapped = service.process.logs.flatMap(
    ({ msg }) => /^Mapped \{(.+), (\w+)\} route/.exec(msg)?.slice(1).reverse().join(' ') ?? [],
  );
  const promised = routes
    .filter(({ served }) => served)
    .map(({ method, template }) => `${method} ${template.replace(/\{(\w+)\}/g, ':$1')}`);
  expect(mapped).toEqual(expect.arrayContaining(promised));
  for (const route of mapped.filter((one) => !promised.includes(one))) expect(route).toMatch(/^GET \/(?!v1)/);
});

test.each(['/v1/%6beys', '/%761/keys', '/v1/keys?x', '/v1//keys', '/v1/keys/', '/V1/keys', '/v1/keys;x'])(
  'the spelling %s gets past no check',
  async (path) => {
    for (const method of ['GET', 'HEAD'])
      expect([401, 404]).toContain((await fetch(service.url + path, { method })).status);
  },
);

test('no secret reaches the log, wherever a client puts it', async () => {
  const { body: webhook } = await admin.post('/v1/webhooks', {
    url: 'https://receiver.example/a-token-in-the-path',
  });
  await admin.delete(`/v1/webhooks/${webhook.id}`);
  await admin.delete(`/v1/keys/${keys.read}`);
  await admin.get(`/v1/jobs/${ROOT_KEY}`, {
    query: { key: keys.submit },
    headers: { 'x-request-id': keys.admin },
  });
  const { headers } = await admin.post('/v1/keys', webhook.secret);
  await service.process.waitForLog(({ requestId }) => requestId === headers.get('x-request-id'));

  const { password } = new URL(service.stack.databaseUrl);
  for (const secret of [ROOT_KEY, ...Object.values(keys), webhook.secret, 'a-token-in-the-path', password]) {
    expect(service.process.output).not.toContain(secret);
  }
});
