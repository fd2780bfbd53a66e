import { describe, expect, test } from 'vitest';

import { query } from '../../support/index.js';
import { newJob, useStore } from './open-store.js';

const store = useStore();
const bytes = (...values) => Buffer.from(values);
const cost = (total) => ({ total, design: 0, inner: total, control: total, estimation: 0 });
const task = (index) => ({ index, kind: 'start', start: index, purpose: 'search', spec: bytes(index, 0) });
const iterate = (iteration, total, duals = bytes(iteration)) => ({
  ...{ iteration, design: { a: total }, cost: cost(total), gradient: { a: 1 }, stationarity: 0.5 },
  ...{ evaluations: iteration + 1, sensors: null, buildable: true, duals },
});
const advance = (index, rest) => ({
  ...{ index, start: index, iterates: [], checkpoint: null, outcome: null, summary: null, lastDuals: null },
  ...rest,
});
const summary = { termination: 'converged', end: null, error: null, evaluations: 1 };
const failure = { status: 'failed', result: null, error: { code: 'numerical', message: 'No.' } };

const claim = (item, leaseSeconds = 60) =>
  store.leases.claim(item, { actor: 'worker', engineVersion: '2', leaseSeconds });
const report = (lease, sequel, rest = {}) =>
  store.reports.store(lease, { created: [], advances: [], sequel, ...rest }, 'worker');
const finish = (lease, index) =>
  report(lease, { kind: 'leave' }, { advances: [advance(index, { outcome: bytes(9), summary })] });
const expire = (jobId) =>
  query(store.url, `UPDATE work_item SET lease_until = now() - interval '1s' WHERE job_id = $1`, [jobId]);

/** A running job with so many starts, the first of them held. */
async function begin(starts, document = {}, rest = {}) {
  const job = await store.jobs.create(newJob(document, rest));
  const { lease } = await claim(store.tickets.pop().item);
  const created = Array.from({ length: starts }, (_, index) => task(index));
  const receipt = await report(lease, { kind: 'continue', task: 0 }, { created });
  return { id: job.id, lease: receipt.lease, others: store.tickets.splice(0) };
}

describe('leases', () => {
  test('one of many rival claims wins, and begins the job', async () => {
    const { id } = await store.jobs.create(newJob({ resolved: '{"a":1}' }));
    const { item } = store.tickets.pop();
    const claims = (await Promise.all(Array.from({ length: 8 }, () => claim(item)))).filter(Boolean);
    expect(claims).toMatchObject([{ first: true, task: null, resolved: '{"a":1}', lease: { attempt: 1 } }]);
    expect(await store.jobs.find(id)).toMatchObject({ status: 'running', engineVersion: '2' });
  });

  test('a holder that was taken over can write nothing, and its successor gets the checkpoint', async () => {
    const { id, lease } = await begin(1);
    const first = advance(0, { iterates: [iterate(0, 5)], checkpoint: bytes(1, 2) });
    const { lease: stale } = await report(lease, { kind: 'continue', task: 0 }, { advances: [first] });
    await expire(id);
    expect(await store.owed.abandoned()).toMatchObject([{ item: lease.item, attempt: 1 }]);

    const successor = await claim(lease.item);
    expect(successor).toMatchObject({ takeovers: 1, task: { task: task(0), checkpoint: bytes(1, 2) } });
    const late = { advances: [advance(0, { iterates: [iterate(1, 4)], checkpoint: bytes(3) })] };
    for (const sequel of [
      { kind: 'continue', task: 0 },
      { kind: 'leave' },
      { kind: 'end', ending: failure },
    ]) {
      expect(await report(stale, sequel, late)).toBeNull();
    }
    expect(await store.leases.renew([stale, successor.lease], 60)).toEqual([
      { item: lease.item, attempt: 2, stop: null },
    ]);
    expect(await store.trace.starts(id, -1, 10)).toMatchObject([
      { status: 'running', iterations: 0, attempts: 2 },
    ]);
  });

  test('records keep their bytes wherever the nulls fall among them', async () => {
    const { id } = await store.jobs.create(newJob());
    const { lease } = await claim(store.tickets.pop().item);
    const states = [
      { checkpoint: null, outcome: bytes(1, 0, 92) },
      { checkpoint: bytes(), outcome: null },
      { checkpoint: bytes(1, 255, 34), outcome: null },
    ];
    const stateOf = ({ checkpoint, outcome }) => ({ checkpoint, outcome });
    const sequel = { kind: 'continue', task: 2 };
    const advances = (all) => all.map((state, index) => advance(index, state));
    const receipt = await report(lease, sequel, { created: [0, 1, 2].map(task), advances: advances(states) });
    expect((await store.leases.tasks(id)).map(stateOf)).toEqual(states);
    await report(receipt.lease, sequel, { advances: advances(states.toReversed()) });
    expect((await store.leases.tasks(id)).map(stateOf)).toEqual(states.toReversed());
  });

  test('a report that is sent twice is stored once', async () => {
    const { id, lease } = await begin(1);
    const send = () =>
      report(lease, { kind: 'continue', task: 0 }, { advances: [advance(0, { iterates: [iterate(0, 5)] })] });
    expect((await Promise.all([send(), send()])).filter(Boolean)).toHaveLength(1);
    expect(await store.trace.iterates(id, { limit: 10 })).toHaveLength(1);
  });

  test('of starts that end together, exactly one is left to take the next step', async () => {
    const { id, lease, others } = await begin(8);
    const claims = await Promise.all(others.map(({ item }) => claim(item)));
    const receipts = await Promise.all([
      finish(lease, 0),
      ...claims.map((c) => finish(c.lease, c.task.task.index)),
    ]);
    expect(receipts.filter((receipt) => receipt.lease)).toHaveLength(1);
    expect((await store.leases.tasks(id)).map(({ outcome }) => outcome)).toEqual(Array(8).fill(bytes(9)));
    const events = await store.events.events(id, 0, 100);
    expect(events.map(({ sequence }) => sequence)).toEqual(events.map((_, at) => at + 1));
    expect(events.slice(2).map(({ event }) => event.progress.startsDone)).toEqual([
      0, 1, 2, 3, 4, 5, 6, 7, 8,
    ]);
  });
});

describe('stopping', () => {
  test('drops the starts that wait, and leaves the holder to gather the result', async () => {
    const { id, lease, others } = await begin(3);
    await store.stops.stop(id, 'cancelled', 'tester');
    expect(await claim(others[0].item)).toBeNull();
    expect(await report(lease, { kind: 'leave' })).toMatchObject({
      stop: 'cancelled',
      lease: { item: lease.item },
    });
  });

  test('a job that nobody holds gets a work item in the fast lane', async () => {
    const { id } = await begin(2);
    await expire(id);
    await store.stops.stop(id, 'time-limit', 'tester');
    const [ticket] = store.tickets.splice(0);
    expect(ticket.priority).toBe('retune');
    expect(await claim(ticket.item)).toMatchObject({ task: null, stop: 'time-limit', first: false });
  });
});

describe('ending', () => {
  test("a re-tune's hooks run in the transaction, so one that fails undoes the end", async () => {
    const { id, lease } = await begin(1, {}, { tuner: 'pump' });
    const seen = [];
    store.hooks.onRetuneEnd(async (transaction, _, job) => {
      if (job.id !== id) return;
      seen.push(job);
      await store.jobs.create(newJob(), transaction);
      if (seen.length === 1) throw new Error('not yet');
    });
    await expect(report(lease, { kind: 'end', ending: failure })).rejects.toThrow('not yet');
    expect([(await store.jobs.find(id)).status, store.tickets]).toEqual(['running', []]);

    const waiting = store.jobs.findEnded(id, { seconds: 600 });
    await report(lease, { kind: 'end', ending: failure });
    expect(await waiting).toEqual(seen[1]);
    expect(store.tickets.splice(0)).toHaveLength(1);
  });

  test('doubles and odd text come back exactly', async () => {
    const odd = 'a\0b\ud800"\\';
    const labels = JSON.parse(`{"__proto__":${JSON.stringify(odd)}}`);
    const { id, lease } = await begin(1, { name: odd, labels });
    const doubles = [0.1 + 0.2, 5e-324, -Number.MAX_VALUE, 2 ** 53 + 2, Math.PI * 1e-300];
    const iterates = doubles.map((value, at) => iterate(at, value, bytes(0, 255, at)));
    await report(lease, { kind: 'continue', task: 0 }, { advances: [advance(0, { iterates })] });
    expect((await store.trace.iterates(id, { limit: 9 })).map(({ design }) => design.a)).toEqual(doubles);
    expect(await store.trace.duals(id, 0, 3)).toEqual(Uint8Array.of(0, 255, 3));
    const filter = { name: odd, labels: [{ key: '__proto__', value: odd }] };
    const jobs = (await store.list.list(filter, { limit: 5, results: true })).rows.map(({ job }) => job);
    expect(JSON.stringify(jobs.map((job) => [job.id, job.name, job.labels]))).toBe(
      JSON.stringify([[id, odd, labels]]),
    );
    expect(jobs[0].progress.best.cost.total).toBe(-Number.MAX_VALUE);
  });

  test('the database refuses every change to the record of an ended job', async () => {
    const { id, lease } = await begin(1, { name: 'sealed' });
    await report(
      lease,
      { kind: 'end', ending: failure },
      { advances: [advance(0, { iterates: [iterate(0, 1)] })] },
    );
    const parts = ['job_document', 'job_tag', 'job_event', 'task', 'iterate', 'iterate_duals'];
    const changes = [
      `UPDATE job SET status = 'running', finished_at = NULL WHERE id = '${id}'`,
      `DELETE FROM job WHERE id = '${id}'`,
      'TRUNCATE job CASCADE',
      ...parts.flatMap((table) => [
        `UPDATE ${table} SET job_id = job_id WHERE job_id = '${id}'`,
        `DELETE FROM ${table} WHERE job_id = '${id}'`,
        `INSERT INTO ${table} SELECT * FROM ${table} WHERE job_id = '${id}'`,
        `TRUNCATE ${table}`,
      ]),
    ];
    for (const change of changes)
      await expect(query(store.url, change), change).rejects.toThrow('is refused');
  });
});
