import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';

import { exampleRequest } from '../../../apps/dashboard/reference/route.examples.js';
import { freePort, root, useService } from '../../support/index.js';

const contract = parse(readFileSync(join(root, 'openapi.yaml'), 'utf8'));
const key = 'a-long-random-secret-for-this-test';

describe('the site', () => {
  const service = useService({ env: { CONTEST_API_KEY: key, CONTEST_WEBHOOK_ALLOW_PRIVATE: true } });

  it('is served without a key, under a strict policy, compressed and cached', async () => {
    for (const path of ['/', '/docs']) {
      const { status, headers } = await service.api.get(path);
      expect(status).toBe(200);
      expect(headers.get('content-security-policy')).toMatch(
        /^default-src 'none'; script-src 'self'; style-src 'self';/,
      );
    }
    const { headers } = await fetch(`${service.url}/assets/dashboard.js`);
    expect(headers.get('content-encoding')).toBe('gzip');
    expect(
      (await service.api.get('/assets/dashboard.js', { headers: { 'if-none-match': headers.get('etag')! } }))
        .status,
    ).toBe(304);
    expect((await service.api.get('/assets/..%2F..%2Fpackage.json')).status).toBe(404);
  });

  it('gives for every route an example that works, taken in order', async () => {
    const ids: Record<string, string> = {};
    const created = {
      '/v1/jobs': ['JOB_ID', 'OTHER_JOB_ID'],
      '/v1/webhooks': ['WEBHOOK_ID'],
      '/v1/keys': ['KEY_ID'],
    };
    const routes = Object.entries<object>(contract.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method, path]),
    );
    // The receiver is moved to this machine, so that the test names no other.
    const receiver = `http://127.0.0.1:${await freePort()}`;

    for (const [method, path] of routes.toSorted(
      ([a], [b]) => Number(a === 'delete') - Number(b === 'delete'),
    )) {
      const { target, headers, body } = exampleRequest(contract, method, path);
      const url = target.replace(/\$(\w+)/g, (_, name) => ids[name]);
      const reply = await service.api
        .withKey(key)
        .request(method.toUpperCase(), url, body?.replace(/https:\/\/[\w.]+/, receiver), { headers });
      expect(reply.status, `${method} ${url}: ${reply.text}`).toBeLessThan(300);
      if (method === 'post') for (const name of created[path] ?? []) ids[name] = reply.body.id;
    }
  });
});
