import { expect, test } from 'vitest';

import { freePort, useService } from '../../support/index.js';
import { cart, ring } from '../jobs/documents.js';
import { sample } from '../jobs/records.js';

const service = useService({ role: 'api' });

test('a job that keeps crashing its thread or losing its worker fails with the reason, and others go on', async () => {
  const { api, stack } = service;
  const cursed = await api.submit(cart());
  await stack.query(`UPDATE work_item SET takeovers = 9, lease_until = now() WHERE job_id = $1`, [cursed.id]);
  const ruined = await api.submit(cart());
  await stack.query(`UPDATE job_document SET resolved = '{}' WHERE job_id = $1`, [ruined.id]);
  const greedy = await api.submit(ring(600, {}, { task: 'evaluate' }));
  const sound = await api.submit(cart());
  const port = await freePort();
  await stack.start('worker', { CONTEST_THREAD_MEMORY_MB: 48, CONTEST_METRICS_PORT: port });

  const ends = [];
  for (const { id } of [cursed, ruined, greedy, sound]) ends.push(await api.ended(id));
  expect(ends).toMatchObject([
    {
      status: 'failed',
      error: { code: 'resource-limit', message: expect.stringContaining('10 workers in a row') },
    },
    {
      status: 'failed',
      error: { code: 'internal', message: expect.stringMatching(/3 times.*does not compile/) },
    },
    {
      status: 'failed',
      error: { code: 'resource-limit', message: expect.stringMatching(/48 MB.*CONTEST_THREAD_MEMORY_MB/) },
    },
    { status: 'succeeded' },
  ]);
  const page = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  const setbacks = ['taken-over', 'crashed', 'out-of-memory'].map((reason) =>
    sample(page, `contest_work_setbacks_total{reason="${reason}"}`),
  );
  expect(setbacks).toEqual([1, 3, 3]);
});
