// Each fault strikes real processes part of the way through a start, at a point that the seed chooses.
// The job must then end once, with the very record of an undisturbed run.
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';

import { describeBackends, Stack, until } from '../../support/index.js';
import { cart, ring } from '../jobs/documents.js';
import { recordOf, untilJob } from '../jobs/records.js';
import { TunerClient } from '../tuners/pump.js';

const SEED = Number(process.env.FAULT_SEED ?? 1);
const quick = cart({ search: { starts: 6, seed: SEED } });

describeBackends('faults', (backend) => {
  const strikePoints = fc.sample(fc.integer({ min: 1, max: 2 }), { seed: SEED, numRuns: 100 });
  const undisturbed = new Map();
  let stack: Stack;
  let api, worker, slow;

  const record = (id) => recordOf(api, stack, id);
  const submit = async (document) => (await api.submit(document)).id;
  const attemptsOf = async (id) => (await api.all(`/v1/jobs/${id}/starts`))[0].attempts;

  /** Submits the slow job, and freezes `victim`, the only worker, in the first half of its start. */
  async function freezeMidStart(victim) {
    const id = await submit(slow);
    const reports = strikePoints.pop();
    for await (const event of api.events(`/v1/jobs/${id}/events`)) if (Number(event.id) > 2 + reports) break;
    victim.freeze();
    const stored = (await api.all(`/v1/jobs/${id}/iterates`)).length;
    if (stored > 0 && stored < undisturbed.get(slow).iterates.length / 2) return id;
    victim.thaw();
    await api.ended(id);
    return freezeMidStart(victim);
  }

  beforeAll(async () => {
    stack = await Stack.create({
      backend,
      privatePostgres: true,
      env: { CONTEST_LOCK_SECONDS: 1, CONTEST_LOG_LEVEL: 'debug' },
    });
    [{ api }, worker] = await Promise.all([stack.start('api'), stack.start('worker')]);
    undisturbed.set(quick, await record(await submit(quick)));
    // Long enough to be caught half-way, however fast the machine.
    for (let size = 60, solveMs = 0; solveMs < 800; size += 20) {
      slow = ring(size, { starts: 1, tolerance: 0 }, { at: { drive: 1 + (SEED % 10) } });
      const id = await submit(slow);
      undisturbed.set(slow, await record(id));
      solveMs = (await api.ended(id)).result.timing.solveMs;
    }
    expect(undisturbed.get(slow)).toMatchObject({ history: ['queued', 'running', 'succeeded'] });
  });
  afterAll(() => stack.close());

  test('a frozen worker is taken over, and writes nothing when it wakes', async () => {
    const id = await freezeMidStart(worker);
    const sleeper = worker;
    worker = await stack.start('worker');
    await until(async () => (await attemptsOf(id)) > 1);
    sleeper.thaw();
    await sleeper.waitForLog((line) => line.jobId === id && /lease had lapsed/.test(line.msg));
    expect(await record(id)).toEqual(undisturbed.get(slow));

    // While there are two: they share a job's starts, and give the record of one, bit for bit.
    const claims = () =>
      [sleeper, worker].map((one) => one.logs.filter((line) => line.msg === 'Claimed work'));
    await until(async () => {
      const shared = await submit(quick);
      expect(await record(shared)).toEqual(undisturbed.get(quick));
      return claims().every((lines) => lines.some(({ jobId }) => jobId === shared));
    });
    await sleeper.kill();
  });

  test("a killed worker's start goes on from its checkpoint", async () => {
    const id = await freezeMidStart(worker);
    await worker.kill();
    // The next test needs a worker whose lease would never lapse.
    worker = await stack.start('worker', { CONTEST_LOCK_SECONDS: 3600 });
    expect(await record(id)).toEqual(undisturbed.get(slow));
    expect(await attemptsOf(id)).toBeGreaterThan(1);
  });

  test('SIGTERM hands a start over without waiting for its lease', async () => {
    const id = await freezeMidStart(worker);
    const exit = worker.terminate();
    worker.thaw();
    expect(await exit).toEqual({ code: 0, signal: null });
    expect(await api.all(`/v1/jobs/${id}/starts`)).toMatchObject([{ status: 'queued', attempts: 1 }]);
    worker = await stack.start('worker');
    expect(await record(id)).toEqual(undisturbed.get(slow));
  });

  test('with PostgreSQL down, requests get 503 and running work waits', async () => {
    const id = await freezeMidStart(worker);
    await stack.postgres.crash();
    worker.thaw();
    for (const reply of [
      await api.post('/v1/jobs', quick),
      await api.get(`/v1/jobs/${id}`),
      await api.get('/readyz'),
    ]) {
      expect([reply.status, reply.headers.has('retry-after')]).toEqual([503, true]);
    }
    expect((await api.get('/healthz')).status).toBe(200);
    await worker.waitForLog((line) => line.msg === 'Waiting for the database');
    await stack.postgres.start();
    await until(async () => (await api.get('/readyz')).status === 200);
    expect(await record(id)).toEqual(undisturbed.get(slow));
    expect(await record(await submit(quick))).toEqual(undisturbed.get(quick));
  });

  test('a queue that has lost its entries is refilled', async () => {
    const running = await freezeMidStart(worker);
    const waiting = await submit(quick);
    // Asking for readiness goes through the queue's connection, behind the entry just sent.
    await api.get('/readyz');
    await (backend === 'redis' ? stack.redis.wipe() : stack.query('DELETE FROM bullmq.job'));
    worker.thaw();
    expect(await record(running)).toEqual(undisturbed.get(slow));
    expect(await record(waiting)).toEqual(undisturbed.get(quick));
    await worker.waitForLog((line) => /Refilling/.test(line.msg));
  });

  if (backend === 'redis') {
    test('with Redis down, jobs are accepted, and run when it is back, even by processes that start then', async () => {
      await stack.redis.kill();
      expect(await worker.terminate()).toEqual({ code: 0, signal: null });
      const late = (worker = await stack.start('serve'));
      const ids = [await submit(quick), (await late.api.submit(quick)).id];
      expect((await late.api.get('/readyz')).status).toBe(503);
      // A re-tune in a process that has a worker needs no queue.
      expect((await (await TunerClient.create(late.api)).state()).revision).toBe(1);
      await stack.redis.start();
      for (const id of ids) expect(await record(id)).toEqual(undisturbed.get(quick));
      await until(async () => (await late.api.get('/readyz')).status === 200);
    });
  }

  test("a job whose worker is lost can still be cancelled, and keeps its checkpoint's design", async () => {
    const id = await freezeMidStart(worker);
    await worker.kill();
    await stack.query(`UPDATE work_item SET lease_until = now() + interval '1 hour'`);
    await api.post(`/v1/jobs/${id}/cancel`, undefined, { wait: 0.01 });
    worker = await stack.start('worker');
    await untilJob(api, id, (job) => job.status === 'cancelled');
    const { result, iterates } = await record(id);
    expect(iterates).toEqual(undisturbed.get(slow).iterates.slice(0, iterates.length));
    expect(result).toMatchObject({ termination: 'cancelled', design: iterates.at(-1).design });
  });
});
