import { expect, test } from 'vitest';

import { describeBackends, until, useService } from '../../support/index.js';
import { cart, endless, longSolve } from './documents.js';
import { sample, untilJob } from './records.js';

describeBackends('the life of a job', (backend) => {
  const service = useService({ backend });
  const cancel = async (id) =>
    (await service.api.post(`/v1/jobs/${id}/cancel`, undefined, { wait: 100 })).body;

  test('is accepted, spread into starts, and stored with its iterates and duals', async () => {
    const { api } = service;
    expect((await api.get('/readyz')).body).toMatchObject({ status: 'ok', queue: backend });
    const accepted = await api.post('/v1/jobs', cart({ labels: { rig: 'a' } }));
    expect(accepted).toMatchObject({
      status: 202,
      body: { status: 'queued', name: 'cart', labels: { rig: 'a' } },
    });
    const path = accepted.headers.get('location');
    const { result, progress, status } = (await api.get(path, { wait: 100 })).body;
    expect(status).toBe('succeeded');
    expect(result.cost.total).toBeLessThan(result.baseline.cost.total);
    expect(progress).toEqual({
      startsDone: 5,
      startsTotal: 5,
      best: { design: result.design, cost: result.cost },
    });

    const starts = await api.all(`${path}/starts`, { query: { limit: 2 } });
    const iterates = await api.all(`${path}/iterates`, { query: { limit: 7 } });
    expect(starts.map(({ start, status, attempts }) => [start, status, attempts])).toEqual(
      [0, 1, 2, 3, 4].map((start) => [start, 'ended', 1]),
    );
    expect(starts[0].first).toEqual(result.baseline);
    for (const { start, iterations, end } of starts) {
      const own = iterates.filter((iterate) => iterate.start === start);
      expect(own.map(({ iteration }) => iteration)).toEqual([...Array(iterations + 1).keys()]);
      expect(own.at(-1)).toMatchObject({ ...end, hasDuals: true });
      expect(await api.all(`${path}/iterates`, { query: { start } })).toEqual(own);
    }
    const duals = await api.get(
      `${path}/starts/${result.source.start}/iterates/${result.source.iteration}/duals`,
    );
    expect(duals.body.scenarios[0].control.multipliers.map(({ name }) => name)).toContain('lyapunov');
  });

  test('answers a waiting client with the ended job, even one that failed', async () => {
    const plant = { A: '[2 0; 0 0.5]', B: '[0; motor]', C: 'eye(2)' };
    expect(await service.api.post('/v1/jobs', cart({ plant }), { wait: 100 })).toMatchObject({
      status: 200,
      body: { status: 'failed', result: null, error: { code: 'not-stabilizable' } },
    });
  });

  test('runs by priority and then in order, and can be cancelled while queued or running', async () => {
    const { api } = service;
    const blocker = await api.submit(longSolve());
    await untilJob(api, blocker.id, (job) => job.status === 'running');
    const queued = [];
    for (const priority of ['low', 'normal', 'high', 'normal', 'high']) {
      queued.push(await api.submit(cart(), { query: { priority } }));
    }
    expect((await api.post('/v1/jobs', cart(), { wait: 0.05, query: { priority: 'low' } })).status).toBe(202);
    expect(sample((await api.get('/metrics')).text, 'contest_queue_depth{priority="high"}')).toBe(2);
    expect(await cancel(queued.pop().id)).toMatchObject({
      status: 'cancelled',
      startedAt: null,
      result: null,
    });

    // The only batch thread is busy, and yet a re-tune runs.
    const tuned = await api.put('/v1/tuners/cart', { problem: cart() }, { wait: 100 });
    expect(tuned.body).toMatchObject({ revision: 1 });
    expect((await api.get('/v1/tuners/cart')).body.design).not.toBeNull();

    const cancelled = await cancel(blocker.id);
    expect(cancelled).toMatchObject({ status: 'cancelled', result: null });
    expect(await cancel(blocker.id)).toEqual(cancelled);
    const [low, first, high, second] = await Promise.all(queued.map(({ id }) => api.ended(id)));
    const order = [high, first, second, low].map(({ startedAt }) => startedAt);
    expect(order).toEqual(order.toSorted());
  });

  test('keeps its best design when it is cancelled', async () => {
    const { api } = service;
    const { id } = await api.submit(endless());
    await untilJob(api, id, (job) => job.progress.best);
    const job = await cancel(id);
    expect(job).toMatchObject({ status: 'cancelled', error: null, result: { termination: 'cancelled' } });
    const totals = (await api.all(`/v1/jobs/${id}/iterates`)).map(({ cost }) => cost.total);
    expect(job.result.cost.total).toBe(Math.min(...totals));
    expect((await api.post(`/v1/jobs/${id}/verify`)).body.verified).toBe(true);
    const last = (await api.all(`/v1/jobs/${id}/starts`)).at(-1);
    expect(last).toMatchObject({ status: 'ended', termination: 'cancelled', attempts: 0, first: null });
    expect((await api.all(`/v1/jobs/${id}/history`)).at(-1).actor).toBe(job.createdBy);
  });

  test('stops at its time limit, even inside a single solve', async () => {
    expect(await service.api.solve(longSolve({ timeLimitSeconds: 0.5 }))).toMatchObject({
      status: 'failed',
      error: { code: 'time-limit' },
    });
  });

  test('leaves no work behind, and is counted in the metrics', async () => {
    await until(async () => (await service.stack.query('SELECT FROM work_item')).length === 0);
    const { text } = await service.api.get('/metrics');
    expect(sample(text, 'contest_jobs_ended_total{status="failed",code="not-stabilizable"}')).toBe(1);
    expect(sample(text, 'contest_solve_seconds_count{task="optimize"}')).toBeGreaterThan(0);
    expect(sample(text, 'contest_queue_wait_seconds_count{priority="high"}')).toBe(5);
    expect(sample(text, 'contest_queue_depth{priority="normal"}')).toBe(0);
  });
});
