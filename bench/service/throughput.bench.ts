import { createPostgresBackend, Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';

import type { Table } from '../harness/benchmark.js';
import { figure, ratio } from '../harness/format.js';
import { call, inParallel, solve } from './client.js';
import { availableBackends, Cluster, end } from './cluster.js';
import { cart } from './documents.js';

const CLIENTS = 16;
const THREADS = 2;
const JOBS = 1500;
/** Each thread compiles its own code, and is still at it after the first thousand jobs. */
const WARM_UP_RUNS = 3;

export default async function throughput(): Promise<Table[]> {
  const rows = [];
  for (const backend of availableBackends()) rows.push([backend, ...(await Cluster.run(backend, measure))]);
  const method =
    `${CLIENTS} clients post ${JOBS} two-state evaluate jobs, each a new document, to \`contest serve\` with ${THREADS} ` +
    'threads, until the last is stored. The no-op jobs have as many producers and consumers, on the same servers. ' +
    `Each figure follows ${WARM_UP_RUNS} runs to warm up.`;
  const columns = ['Queue', 'Evaluate jobs per second', 'No-op BullMQ jobs per second', 'Share'];
  return [{ title: 'Small jobs', method, columns, rows }];
}

async function measure(cluster: Cluster): Promise<string[]> {
  const service = await cluster.start('serve', { CONTEST_THREADS: THREADS });
  const ours = await perSecond(JOBS, () => evaluate(service.url, JOBS));
  await end(service.process, 'SIGTERM');
  const noOps = await perSecond(3 * JOBS, () => runNoOps(cluster, 3 * JOBS));
  return [figure(ours), figure(noOps), ratio(ours / noOps)];
}

async function perSecond(count: number, run: () => Promise<void>): Promise<number> {
  for (let runs = 0; runs < WARM_UP_RUNS; runs++) await run();
  const began = performance.now();
  await run();
  return (1000 * count) / (performance.now() - began);
}

let serial = 0;

/** Each document is new, so no cache of compiled problems helps. */
async function evaluate(url: string, count: number): Promise<void> {
  const document = (): unknown => cart({ task: 'evaluate', at: { motor: 1 + 1e-6 * serial++ } });
  await inParallel(count - CLIENTS, CLIENTS, () => call(`${url}/v1/jobs`, { body: document() }));
  await inParallel(CLIENTS, CLIENTS, () => solve(url, document()));
  for (const status of ['queued', 'failed']) {
    const { items } = JSON.parse(await call(`${url}/v1/jobs?status=${status}&limit=1`));
    if (items.length > 0) throw new Error(`A job is still ${status}, so the rate would be wrong.`);
  }
}

/** With BullMQ's defaults, and as many producers and consumers as the service has clients and threads. */
async function runNoOps({ redisPort, postgres }: Cluster, count: number): Promise<void> {
  const nothing = async (): Promise<void> => {};
  const redis = redisPort
    ? new Redis({ host: '127.0.0.1', port: redisPort, maxRetriesPerRequest: null })
    : undefined;
  const connection = { connectionString: postgres.url, migrate: true };
  const concurrency = THREADS;
  const [queue, worker] = redis
    ? [
        new Queue('no-op', { connection: redis }),
        new Worker('no-op', nothing, { connection: redis, concurrency }),
      ]
    : [
        new Queue('no-op', { connection }, createPostgresBackend),
        new Worker('no-op', nothing, { connection, concurrency }, createPostgresBackend),
      ];
  // BullMQ would print the connections that the server ends after the run. A fault during it fails `add`.
  queue.on('error', () => {});
  worker.on('error', () => {});
  let left = count;
  const drained = new Promise<void>((resolve) => worker.on('completed', () => --left === 0 && resolve()));
  await inParallel(count, CLIENTS, () => queue.add('no-op', {}, { removeOnComplete: true }));
  await drained;
  await Promise.all([queue.close(), worker.close()]);
  redis?.disconnect();
}
