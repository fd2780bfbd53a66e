import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';

import { parse } from 'yaml';

import type { Job, Revision } from '#contract';
import { projectPath } from '#runtime';

import { freePort } from '../../apps/cli/embedded/index.js';
import { type Benchmark, requireAgreement } from '../harness/benchmark.js';
import { duration } from '../harness/format.js';
import { median } from '../harness/timing.js';
import { call } from './client.js';
import { availableBackends, Cluster } from './cluster.js';
import { ring } from './documents.js';

const WARM_UP = 50;
const EVENTS = 200;
/** Long enough for batch work to be back at full speed, with its writes under way, when the next event comes. */
const PAUSE_MS = 50;
const BATCH_JOBS = 20;
const WAIT = { prefer: 'wait=60' };

const example = (name: string): object => parse(readFileSync(projectPath('examples', name), 'utf8'));

/** The fault and its end, with the first bandwidth that each must give. */
const STEPS = [
  { event: example('pll-fault-event.json'), bandwidth: 13.3296 },
  { event: { set: {} }, bandwidth: 9.4008 },
];

interface Sample {
  readonly milliseconds: number;
  readonly job: string;
}

async function retune(url: string, count: number): Promise<Sample[]> {
  const samples: Sample[] = [];
  while (samples.length < count) {
    const { event, bandwidth } = STEPS[samples.length % 2];
    const sent = performance.now();
    const answer = await call(`${url}/v1/tuners/pll/events`, { body: event, headers: WAIT });
    const milliseconds = performance.now() - sent;
    const { outcome, design, job }: Revision = JSON.parse(answer);
    if (outcome !== 'adopted') throw new Error(`A revision is ${outcome}.`);
    requireAgreement('The first bandwidth', [[design!.bandwidth].flat()[0]], [bandwidth], 5e-4);
    samples.push({ milliseconds, job: job! });
    await sleep(PAUSE_MS);
  }
  return samples;
}

/** The median, the 99th percentile, and the median time in the engine. */
async function measure(url: string): Promise<string[]> {
  const samples = await retune(url, EVENTS);
  const times = samples.map(({ milliseconds }) => milliseconds).sort((a, b) => a - b);
  const solves: number[] = [];
  for (const { job } of samples) {
    const { result }: Job = JSON.parse(await call(`${url}/v1/jobs/${job}`));
    solves.push(result!.timing.solveMs);
  }
  return [median(times), times[Math.ceil(0.99 * times.length) - 1], median(solves)].map(duration);
}

async function fillBatchQueue({ url, workerUrl }: Service): Promise<void> {
  for (let seed = 0; seed < BATCH_JOBS; seed++) {
    await call(`${url}/v1/jobs?priority=high`, { body: ring(60, { starts: 100, seed }) });
  }
  while (!(await batchIsSaturated(workerUrl))) await sleep(50);
}

async function batchIsSaturated(url: string): Promise<boolean> {
  const metrics = await call(`${url}/metrics`);
  const busy = Number(/^contest_threads_busy\{lane="batch"\} (\d+)/m.exec(metrics)?.[1]);
  return busy === availableParallelism() && /^contest_queue_depth\{priority="high"\} [1-9]/m.test(metrics);
}

interface Service {
  readonly url: string;
  /** Where the worker's metrics are. */
  readonly workerUrl: string;
}

async function together(cluster: Cluster): Promise<Service> {
  const { url } = await cluster.start('serve');
  return { url, workerUrl: url };
}

async function apart(cluster: Cluster): Promise<Service> {
  const port = await freePort();
  const [{ url }] = await Promise.all([
    cluster.start('api'),
    cluster.start('worker', { CONTEST_METRICS_PORT: port }),
  ]);
  return { url, workerUrl: `http://127.0.0.1:${port}` };
}

async function idleAndLoaded(service: Service): Promise<string[][]> {
  const { url } = service;
  const problem = { ...example('pll.yaml'), search: { starts: 1 } };
  await call(`${url}/v1/tuners/pll`, { method: 'PUT', body: { problem }, headers: WAIT });
  await retune(url, WARM_UP);
  const idle = await measure(url);
  await fillBatchQueue(service);
  const loaded = await measure(url);
  if (!(await call(`${url}/v1/jobs?status=queued&limit=1`)).includes('"ring"')) {
    throw new Error('The batch queue ran dry during the measurement.');
  }
  return [
    ['idle', ...idle],
    ['full batch queue', ...loaded],
  ];
}

const benchmark: Benchmark = async () => {
  const shapes = [
    { name: '`serve`', backend: 'postgres' as const, start: together },
    ...availableBackends().map((backend) => ({
      name: `\`api\` and \`worker\`, ${backend}`,
      backend,
      start: apart,
    })),
  ];
  const rows: string[][] = [];
  for (const { name, backend, start } of shapes) {
    const measured = await Cluster.run(backend, async (cluster) => idleAndLoaded(await start(cluster)));
    rows.push(...measured.map((row) => [name, ...row]));
  }
  const method =
    'The PLL example with one start and durable commits. The time is from sending an event to reading its adopted ' +
    `revision, over ${EVENTS} events that alternate between the fault and normal operation, ${PAUSE_MS} ms apart, ` +
    `after ${WARM_UP} to warm up. Under load, every core runs a long start and more are waiting. Under \`serve\`, a ` +
    're-tune skips the queue.';
  const columns = ['Service', 'Load', 'Median', '99th percentile', 'Of which the engine (median)'];
  return [{ title: 'From an event to its adopted revision', method, columns, rows }];
};

export default benchmark;
