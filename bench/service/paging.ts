// Times list and page requests over HTTP with 10,000 jobs stored, and with 100,000.
// Run it with `node dist/bench/service/paging.js`. It needs about 2.5 GB in the temporary folder.
import { createHash } from 'node:crypto';

import { duration, figure, markdown, ratio } from '../harness/format.js';
import { median } from '../harness/timing.js';
import { fillArchive } from './archive.js';
import { call } from './client.js';
import { Cluster } from './cluster.js';

const [SMALL, LARGE] = [10_000, 100_000];
const ITERATES_PER_JOB = 50;
const REPEATS = 51;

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

type Urls = (request: string) => string[];

/** Fills the cluster, and gives each request's URLs: as many to warm up with as to time. */
async function prepare(cluster: Cluster, size: number): Promise<Urls> {
  const { url } = await cluster.start('api');
  await fillArchive(cluster.postgres.url, size, ITERATES_PER_JOB);
  await cluster.query('CHECKPOINT');
  // From the later half, so that every filter has a full page before each of them.
  const jobs = await cluster.query<{ id: string; at: Date }>(
    'SELECT id, created_at AS at FROM job WHERE number > $1 ORDER BY id LIMIT $2',
    [size / 2, 2 * REPEATS],
  );
  return (request) => jobs.map(({ id, at }) => `${url}/v1/jobs${REQUESTS[request](id, at.toISOString())}`);
}

async function time(url: string): Promise<number> {
  const began = performance.now();
  if ((await call(url)).startsWith('{"items":[]')) throw new Error(`${url} found nothing.`);
  return performance.now() - began;
}

/** The two sizes take turns, so that whatever else the machine does weighs on both alike. */
async function compare(small: string[], large: string[]): Promise<string[]> {
  const pairs: number[][] = [];
  for (const [index, url] of small.entries()) pairs.push([await time(url), await time(large[index])]);
  const [few, many] = [0, 1].map((side) => median(pairs.slice(REPEATS).map((pair) => pair[side])));
  return [duration(few), duration(many), ratio(many / few)];
}

await Cluster.run('postgres', (first) =>
  Cluster.run('postgres', async (second) => {
    const [small, large] = await Promise.all([prepare(first, SMALL), prepare(second, LARGE)]);
    const rows = [];
    for (const request of Object.keys(REQUESTS))
      rows.push([request, ...(await compare(small(request), large(request)))]);
    const method = `The median of ${REPEATS} requests, with ${ITERATES_PER_JOB} iterates for each job and 100 items to a page.`;
    const columns = ['Request', `${figure(SMALL)} jobs`, `${figure(LARGE)} jobs`, 'Ratio'];
    console.log(markdown({ title: 'Paging', method, columns, rows }));
  }),
);
