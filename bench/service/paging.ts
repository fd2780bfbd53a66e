// Times list and page requests over HTTP with 10,000 jobs stored, and again with 100,000.
// Run it with `node dist/bench/service/paging.js`. It needs about 3 GB in the temporary folder.
import { createHash } from 'node:crypto';

import { median } from '../harness/timing.js';
import { fillArchive } from './archive.js';
import { call } from './client.js';
import { Cluster } from './cluster.js';

const SIZES = [10_000, 100_000];
const ITERATES_PER_JOB = 50;
const REPEATS = 101;

/** Each request, given the id and creation time of a job somewhere in the archive. */
const REQUESTS: Record<string, (id: string, at: string) => string> = {
  'newest jobs': () => '',
  'jobs before a time': (_, at) => `?createdBefore=${at}`,
  'by status': (_, at) => `?status=failed&createdBefore=${at}`,
  'by name': (_, at) => `?name=plant-7&createdBefore=${at}`,
  'by name and label': (_, at) => `?name=plant-7&label=site=7&createdBefore=${at}`,
  'by tuner': (_, at) => `?tuner=pump&createdBefore=${at}`,
  'by problem hash': (_, at) =>
    `?problemHash=${createHash('md5').update('7').digest('hex')}&createdBefore=${at}`,
  'one job': (id) => `/${id}`,
  'its starts': (id) => `/${id}/starts`,
  'its iterates': (id) => `/${id}/iterates`,
  'its history': (id) => `/${id}/history`,
};

async function medianMs(urls: string[]): Promise<number> {
  const times = [];
  for (const url of urls) {
    const began = performance.now();
    if ((await call(url)).startsWith('{"items":[]')) throw new Error(`${url} found nothing.`);
    times.push(performance.now() - began);
  }
  return Number(median(times).toFixed(2));
}

await Cluster.run('postgres', async (cluster) => {
  const { url } = await cluster.start('api');
  const table: Record<string, Record<string, number>> = {};
  for (const [step, size] of SIZES.entries()) {
    await fillArchive(cluster.postgres.url, (SIZES[step - 1] ?? 0) + 1, size, ITERATES_PER_JOB);
    await cluster.query('VACUUM');
    await cluster.query('CHECKPOINT');
    // The later half, so that every filter has a full page before each of them.
    const jobs = await cluster.query<{ id: string; at: Date }>(
      'SELECT id, created_at AS at FROM job WHERE number > $1 ORDER BY id LIMIT $2',
      [size / 2, 2 * REPEATS],
    );
    for (const [name, path] of Object.entries(REQUESTS)) {
      const urls = jobs.map(({ id, at }) => `${url}/v1/jobs${path(id, at.toISOString())}`);
      await medianMs(urls.slice(REPEATS));
      table[name] = { ...table[name], [`median ms, ${size} jobs`]: await medianMs(urls.slice(0, REPEATS)) };
    }
  }
  console.table(table);
});
