// Runs jobs while faults strike, and checks that each ended once, with the record of an undisturbed run.
// Run it with `node dist/bench/service/soak.js [--backend redis] [--jobs 1000] [--kills 50] [--seed 1]`.
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';

import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';

import { call, solve } from './client.js';
import { Cluster, end } from './cluster.js';
import { cart, ring } from './documents.js';
import { Chaos } from './soak.chaos.js';

const text = (fallback: string): { type: 'string'; default: string } => ({
  type: 'string',
  default: fallback,
});
const { values } = parseArgs({
  options: { backend: text('postgres'), jobs: text('1000'), kills: text('50'), seed: text('1') },
});
const [jobs, kills, seed] = [values.jobs, values.kills, values.seed].map(Number);
const random = xoroshiro128plus(seed);
const draw = (count: number): number => uniformInt(random, 0, count - 1);

const DOCUMENTS = [0, 1, 2].flatMap((seed) => [
  cart({ task: 'evaluate', at: { motor: 1 + seed } }),
  cart({ search: { starts: 5, seed } }),
  cart({ search: { starts: 2, seed }, sensors: { price: 0.05, method: 'greedy' }, validation: { seed } }),
  ring(12, { starts: 3, seed }),
  ring(30 + seed, { starts: 1 + (seed % 2), seed }),
]);
/** The drain fails if no job ends for this long. */
const STALL_SECONDS = 120;

/** For each job, a digest of all that a fault must not change, and whether its events are in order. */
const RECORDS = `
  SELECT problem_hash AS problem, idempotency_key AS key,
    md5(concat(status, starts_done, result::jsonb - 'timing',
      (SELECT string_agg(concat(start, iteration, data), '' ORDER BY start, iteration) FROM iterate WHERE job_id = id),
      (SELECT string_agg(concat(start, iteration, md5(packed)), '' ORDER BY start, iteration) FROM iterate_duals WHERE job_id = id)
    )) AS digest,
    (SELECT count(*) = last_event AND count(*) FILTER (WHERE type = 'finished') = 1 FROM job_event WHERE job_id = id) AS "endedOnce",
    (SELECT count(*)::int FROM task WHERE job_id = id AND attempts > 1) AS resumed
  FROM job`;

interface JobRecord {
  problem: string;
  key: string | null;
  digest: string;
  endedOnce: boolean;
  resumed: number;
}

/** Submits as a careful client does: again and again under one key, until it is accepted. */
async function submit(chaos: Chaos, index: number): Promise<void> {
  const request = {
    body: DOCUMENTS[index % DOCUMENTS.length],
    headers: { 'idempotency-key': `job-${index}` },
  };
  while (!(await call(`${chaos.url}/v1/jobs`, request).catch(() => false))) await sleep(100);
}

async function openJobs(cluster: Cluster): Promise<number> {
  return (await cluster.query(`SELECT FROM job WHERE status IN ('queued', 'running')`)).length;
}

async function drain(cluster: Cluster): Promise<void> {
  for (let least = Infinity, stalled = 0; least > 0; await sleep(1000)) {
    const open = await openJobs(cluster);
    stalled = open < least ? 0 : stalled + 1;
    least = open;
    if (stalled > STALL_SECONDS) throw new Error(`${open} jobs never ended.`);
  }
}

await Cluster.run(values.backend === 'redis' ? 'redis' : 'postgres', async (cluster) => {
  const calm = await cluster.start('serve', { CONTEST_THREADS: 1 });
  for (const document of DOCUMENTS) await solve(calm.url, document);
  await end(calm.process, 'SIGTERM');
  const expected = new Map(
    (await cluster.query<JobRecord>(RECORDS)).map(({ problem, digest }) => [problem, digest]),
  );

  const began = performance.now();
  const chaos = new Chaos(cluster, draw);
  await chaos.start();
  const killed = (): number => chaos.tally['SIGKILL to a worker'] ?? 0;
  // Jobs are fed at the pace of the kills, so that the last fault too finds work in progress.
  for (let sent = 0; sent < jobs || killed() < kills;) {
    const batch = Math.min(jobs - sent, Math.ceil((jobs - sent) / Math.max(2 * (kills - killed()), 1)));
    const submissions = Array.from({ length: batch }, () => submit(chaos, sent++));
    await sleep(draw(600));
    await Promise.all([chaos.strike(), ...submissions]);
  }
  await drain(cluster);

  const records = (await cluster.query<JobRecord>(RECORDS)).filter(({ key }) => key !== null);
  const sound = records.filter(
    ({ problem, digest, endedOnce }) => endedOnce && digest === expected.get(problem),
  );
  console.table({
    ...chaos.tally,
    'jobs accepted': jobs,
    'jobs stored': records.length,
    'ended once, bit for bit as undisturbed': sound.length,
    'tasks taken up more than once': records.reduce((sum, { resumed }) => sum + resumed, 0),
    seconds: Math.round((performance.now() - began) / 1000),
  });
  if (records.length !== jobs || sound.length !== jobs) process.exitCode = 1;
});
