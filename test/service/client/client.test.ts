import { describe, expect, it } from 'vitest';

import { ApiError, createClient, paginate, solve } from '../../../dist/libs/package/index.js';
import { cart, endless, unstabilizable } from '../../support/documents.js';
import { example, freePort, useService } from '../../support/index.js';

async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

describe('the typed client', () => {
  const service = useService();
  const client = () => createClient({ url: `${service.url}/` });

  it('gets from the service the very result that the library gives in process', async () => {
    const seen: unknown[] = [];
    const { timing, ...inProcess } = solve(example('suspension'), {
      onIterate: (iterate) => seen.push(iterate),
    });
    const job = await client().solve(Buffer.from(example('suspension')));
    expect(job.result).toEqual({ ...JSON.parse(JSON.stringify(inProcess)), timing: expect.anything() });

    const params = (cursor?: string) => ({ path: { id: job.id }, query: { cursor, limit: 7 } });
    const stored = await collect(
      paginate((cursor) => client().GET('/v1/jobs/{id}/iterates', { params: params(cursor) })),
    );
    expect(stored.length).toBeGreaterThan(7);
    expect(stored).toMatchObject(JSON.parse(JSON.stringify(seen)));
  });

  it('returns a failed job and throws a refusal, where the library throws both', async () => {
    const faulty = { ...cart, designCost: 'price' };
    const faults = [expect.objectContaining({ pointer: '/designCost' })];
    await expect(client().submit(faulty)).rejects.toMatchObject({ name: 'ApiError', status: 422, faults });
    expect(() => solve(faulty)).toThrow(expect.objectContaining({ name: 'DocumentError', faults }));

    const { error } = await client().solve(unstabilizable);
    expect(error.code).toBe('not-stabilizable');
    expect(() => solve(unstabilizable)).toThrow(expect.objectContaining({ name: 'SolveError', ...error }));
    await expect(collect(client().events('no-such-job'))).rejects.toThrow(ApiError);
  });

  it('refuses a NaN instead of sending null for it, and takes an infinite bound', async () => {
    const parameters = [{ name: 'motor', nominal: 1, max: Infinity }];
    const document = { ...cart, task: 'evaluate', parameters };
    expect((await client().validate(document)).parameters[0].max).toEqual([null]);
    await expect(client().submit({ ...document, at: { motor: NaN } })).rejects.toMatchObject({
      faults: [expect.objectContaining({ pointer: '/at/motor', message: expect.stringContaining('NaN') })],
    });
  });

  it('streams each event once, and goes on waiting, across the death of the API', async () => {
    const env = { CONTEST_PORT: await freePort() };
    const first = await service.stack.start('api', env);
    const remote = createClient({ url: first.url });
    const { id } = await remote.submit(endless);
    const ended = remote.wait(id);

    const ids: number[] = [];
    for await (const event of remote.events(id)) {
      if (ids.push(event.id) !== 3) continue;
      await first.kill();
      await service.api.post(`/v1/jobs/${id}/cancel`, undefined, { wait: 60 });
      void service.stack.start('api', env);
    }
    const stored = await collect(service.api.events(`/v1/jobs/${id}/events`));
    expect(ids).toEqual(stored.map((event) => Number(event.id)));
    expect((await ended).status).toBe('cancelled');
    expect(await collect(remote.events(id, { after: ids.at(-1) }))).toEqual([]);
  });

  it('gives up when told to, or when its patience ends', async () => {
    const url = `http://127.0.0.1:${await freePort()}`;
    await expect(
      createClient({ url }).wait('any', { signal: AbortSignal.timeout(50) }),
    ).rejects.toMatchObject({ name: 'TimeoutError' });
    await expect(createClient({ url, retrySeconds: 0.2 }).wait('any')).rejects.toThrow('fetch failed');
  });
});
