import { isDeepStrictEqual } from 'node:util';

import type { Job } from '#contract';

import type { Table } from '../harness/benchmark.js';
import { duration, ratio } from '../harness/format.js';
import { solve } from './client.js';
import { Cluster, end } from './cluster.js';
import { ring } from './documents.js';

const STATES = 30;
const STARTS = 64;

export default async function threads(): Promise<Table[]> {
  const [one, two] = await Cluster.run('postgres', async (cluster) => [
    await run(cluster, 1),
    await run(cluster, 2),
  ]);
  if (!isDeepStrictEqual({ ...one.result, timing: null }, { ...two.result, timing: null })) {
    throw new Error('The results on one thread and on two differ.');
  }
  const elapsed = ({ startedAt, finishedAt }: Job): number =>
    Date.parse(finishedAt!) - Date.parse(startedAt!);
  const rows = [one, two].map((job, index) => [
    String(index + 1),
    duration(elapsed(job)),
    duration(job.result!.timing.solveMs),
    ratio(elapsed(one) / elapsed(job)),
  ]);
  const method =
    `One job of ${STARTS} starts on a ring of ${STATES} states and parameters, on a warm \`contest serve\` with the ` +
    'PostgreSQL queue. Storing every iterate and dual takes its share of the same cores. The results are identical.';
  return [
    {
      title: 'Starts across threads',
      method,
      columns: ['Threads', 'Start to end', 'In the engine', 'Speed-up'],
      rows,
    },
  ];
}

async function run(cluster: Cluster, count: number): Promise<Job> {
  const service = await cluster.start('serve', { CONTEST_THREADS: count });
  await solve(service.url, ring(STATES, { starts: STARTS / 2, seed: 1 }));
  const job = await solve(service.url, ring(STATES, { starts: STARTS }));
  await end(service.process, 'SIGTERM');
  return job;
}
