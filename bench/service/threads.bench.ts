import { isDeepStrictEqual } from 'node:util';

import type { Job, ProblemDocument } from '#contract';

import { type Document, example } from '../engine/documents.js';
import type { Table } from '../harness/benchmark.js';
import { duration, figure, ratio } from '../harness/format.js';
import { solve } from './client.js';
import { Cluster, end } from './cluster.js';
import { ring } from './documents.js';

const STARTS = 64;
const WARM_UP_SEEDS = [1, 2];

type Recipe = (seed: number) => ProblemDocument | Document;

/** From long solves to quick ones with large duals. The first warms its threads within a few starts. */
const JOBS: Record<string, Recipe> = {
  'HVDC example, every sensor': (seed) =>
    example('hvdc.yaml', {
      sensors: null,
      search: { starts: WARM_UP_SEEDS.includes(seed) ? 8 : STARTS, seed },
    }),
  'Ring of 8 states, route sdp': (seed) =>
    ring(8, { starts: STARTS, seed }, { inner: { control: { route: 'sdp' }, estimation: { route: 'sdp' } } }),
  'Ring of 30 states, Riccati': (seed) => ring(30, { starts: STARTS, seed }),
};

export default async function threads(): Promise<Table[]> {
  const rows = [];
  for (const [name, document] of Object.entries(JOBS)) {
    rows.push([name, ...(await Cluster.run('postgres', (cluster) => compare(cluster, document)))]);
  }
  const method =
    `One job of ${STARTS} starts, from its start to its end, on \`contest serve\` with the PostgreSQL queue. Two ` +
    'more of its kind go first, in which each thread compiles its code. Storing the iterates and duals has a core to ' +
    'itself beside one thread, and takes its share from two. The results are identical.';
  const columns = ['Job', 'Duals stored', 'One thread', 'Two threads', 'Speed-up'];
  return [{ title: 'Starts across threads', method, columns, rows }];
}

async function compare(cluster: Cluster, document: Recipe): Promise<string[]> {
  const run = async (count: number): Promise<Job> => {
    const service = await cluster.start('serve', { CONTEST_THREADS: count });
    for (const seed of WARM_UP_SEEDS) await solve(service.url, document(seed));
    const job = await solve(service.url, document(0));
    await end(service.process, 'SIGTERM');
    return job;
  };
  const [one, two] = [await run(1), await run(2)];
  if (!isDeepStrictEqual({ ...one.result, timing: null }, { ...two.result, timing: null })) {
    throw new Error('The results on one thread and on two differ.');
  }
  const [{ megabytes }] = await cluster.query<{ megabytes: number }>(
    'SELECT sum(length(packed)) / 1e6::float8 AS megabytes FROM iterate_duals WHERE job_id = $1',
    [one.id],
  );
  const [alone, shared] = [one, two].map((job) => Date.parse(job.finishedAt!) - Date.parse(job.startedAt!));
  return [`${figure(megabytes)} MB`, duration(alone), duration(shared), ratio(alone / shared)];
}
