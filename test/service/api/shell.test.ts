import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';

import { useService } from '../../support/index.js';

const service = useService({ role: 'api', env: { CONTEST_MAX_BODY_BYTES: 100_000 } });

/** For what an HTTP client would refuse to send. */
function sendRaw(request: string) {
  const socket = connect(Number(new URL(service.url).port), '127.0.0.1');
  socket.write(request);
  return text(socket);
}

describe('parameters', () => {
  test.each([
    ['limit=0', 'limit', '>= 1'],
    ['limit=1001', 'limit', '<= 1000'],
    ['limit=ten', 'limit', 'integer'],
    ['limit=1&limit=2', 'limit', 'integer'],
    ['limit=Infinity', 'limit', 'must be'],
    ['limt=5', 'limt', 'Did you mean limit?'],
    ['__proto__=1', '__proto__', 'not known'],
  ])('?%s is refused by name', async (query, parameter, words) => {
    const { status, body } = await service.api.get(`/v1/keys?${query}`);
    expect(status).toBe(400);
    expect(body.errors[0].parameter).toBe(parameter);
    expect(body.detail).toContain(words);
  });

  test.each(
    ['', 'x', [1], ['a', 'b'], [1e300, crypto.randomUUID()], [1, 'no id'], { length: 2 }].map((one) => [one]),
  )('the forged cursor %j is refused', async (content) => {
    const cursor = Buffer.from(JSON.stringify(content)).toString('base64url');
    const { status, body } = await service.api.get('/v1/keys', { query: { cursor } });
    expect([status, body.code]).toEqual([400, 'invalid-cursor']);
  });
});

describe('bodies', () => {
  test('every fault of a body is listed, with its pointer', async () => {
    const { status, body } = await service.api.post('/v1/keys', { nmae: 'x', scopes: ['root'] });
    expect(status).toBe(422);
    expect(body.errors).toEqual([
      { pointer: '/name', message: 'is required.' },
      { pointer: '/nmae', message: 'is not a known key. Did you mean name?' },
      { pointer: '/scopes/0', message: 'must be one of read, submit, admin.' },
    ]);
  });

  test.each([
    ['no body', '', 400],
    ['broken JSON', '{"name": ', 400],
    ['bytes that are no UTF-8', Uint8Array.of(0xc3, 0x28), 400],
    ['an alias of itself', '&a {name: *a}', 400],
    ['deep nesting', '['.repeat(4000) + ']'.repeat(4000), [400, 422]],
    ['null', 'null', 422],
    ['a prototype', '{"__proto__": {"name": "x", "scopes": ["admin"]}}', 422],
    ['NUL', '{"name": "a\\u0000", "scopes": ["admin"]}', 422],
    ['a lone surrogate', '{"name": "a\\ud800", "scopes": ["admin"]}', 422],
    ['too much', JSON.stringify({ name: 'x'.repeat(20_000) }), 413],
  ])('%s is refused, and nothing is stored', async (_, body, status) => {
    expect([status].flat()).toContain((await service.api.post('/v1/keys', body)).status);
    expect(await service.api.all('/v1/keys')).toEqual([]);
  });

  test.each(['application/x-www-form-urlencoded', 'text/plain', 'json', '', undefined])(
    'a body is read under the Content-Type %s',
    async (type) => {
      const { body } = await service.api.post('/v1/keys', '{"name": "x"}', {
        headers: { 'content-type': type },
      });
      expect(body.errors).toEqual([{ pointer: '/scopes', message: 'is required.' }]);
    },
  );

  test.each(['keep-alive', 'close'])(
    'a client that is still sending gets its 413 (Connection: %s)',
    async (connection) => {
      const { status } = await service.api.post('/v1/jobs', Buffer.alloc(20e6, ' '), {
        headers: { connection },
      });
      expect(status).toBe(413);
    },
  );

  test('a compressed body is refused as such', async () => {
    const { status } = await service.api.post('/v1/keys', 'x', { headers: { 'content-encoding': 'gzip' } });
    expect(status).toBe(415);
  });
});

describe('routing', () => {
  test('an unknown path is a 404, and a wrong method a 405 that lists the right ones', async () => {
    expect((await service.api.get('/v1/key')).status).toBe(404);
    const { status, headers } = await service.api.put('/v1/keys', {});
    expect([status, headers.get('allow')]).toEqual([405, 'GET, POST']);
  });

  test.each([
    ['a broken escape', 'GET /v1/keys/%zz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n', 400],
    ['text that is no HTTP', 'hello\r\n\r\n', 400],
    ['huge headers', `GET /v1/keys HTTP/1.1\r\nHost: localhost\r\nX: ${'x'.repeat(20_000)}\r\n\r\n`, 431],
  ])('%s gets a problem too', async (_, request, status) => {
    const [head, body] = (await sendRaw(request)).split('\r\n\r\n');
    expect(head).toMatch(new RegExp(`^HTTP/1.1 ${status} [^]*application/problem\\+json`));
    expect(JSON.parse(body).status).toBe(status);
  });
});

describe('every answer', () => {
  test.each(['/openapi.yaml', '/v1/keys', '/nothing'])('%s has the security headers', async (path) => {
    const { headers } = await service.api.get(path);
    expect(headers.get('x-content-type-options')).toBe('nosniff');
    expect(headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
    expect(headers.has('access-control-allow-origin')).toBe(false);
  });

  test('has an id that finds it in the log', async () => {
    const { headers, body } = await service.api.get('/v1/keys?limit=0');
    expect(headers.get('x-request-id')).toBe(body.requestId);
    const line = await service.process.waitForLog(({ requestId }) => requestId === body.requestId);
    expect(line).toMatchObject({ method: 'GET', path: '/v1/keys', status: 400, actor: 'local' });
  });

  test("keeps the client's own id, if that is tame", async () => {
    const idFor = async (id: string) =>
      (await service.api.get('/v1/keys', { headers: { 'x-request-id': id } })).headers.get('x-request-id');
    expect(await idFor('trace-17')).toBe('trace-17');
    expect(await idFor('<script>')).toMatch(/^[\da-f-]{36}$/);
  });

  test('is counted under its route, not its path', async () => {
    await service.api.delete('/v1/keys/one');
    await service.api.delete('/v1/keys/two');
    const { text: metrics } = await service.api.get('/metrics');
    expect(metrics).toContain('_seconds_count{method="DELETE",route="/v1/keys/:id",status="404"} 2');
    expect(metrics).toContain('process_resident_memory_bytes');
  });

  test('that is an internal error says nothing of its cause, which is in the log', async () => {
    await service.stack.query('ALTER TABLE api_key RENAME TO hidden');
    const { status, body, text: answer } = await service.api.get('/v1/keys');
    await service.stack.query('ALTER TABLE hidden RENAME TO api_key');
    expect(status).toBe(500);
    expect(answer).not.toMatch(/api_key|prisma|\.js/i);
    const line = await service.process.waitForLog(
      ({ requestId, err }) => requestId === body.requestId && err,
    );
    expect(line.err.message).toContain('api_key');
  });
});
