import { afterAll, beforeAll, describe, expect, test } from 'vitest';

import { ring } from '../../../bench/service/documents.js';
import {
  type Api,
  type ContestProcess,
  describeBackends,
  Stack,
  until,
  useService,
} from '../../support/index.js';
import { untilJob } from '../jobs/records.js';
import { bestActuator, pump, TunerClient } from './pump.js';

const AT_ONCE = { wait: 0 };

async function expectOneJobAtATime(tuner: TunerClient) {
  const jobs = await tuner.jobs();
  for (const [index, { createdAt }] of jobs.entries()) {
    if (index > 0)
      expect(Date.parse(createdAt)).toBeGreaterThanOrEqual(Date.parse(jobs[index - 1].finishedAt));
  }
}

describeBackends('200 concurrent events over two APIs and two workers', (backend) => {
  let stack: Stack, one: ContestProcess, other: ContestProcess;
  beforeAll(async () => {
    stack = await Stack.create({ backend });
    [one, other] = await Promise.all(
      (['api', 'api', 'worker', 'worker'] as const).map((role) => stack.start(role)),
    );
  });
  afterAll(() => stack.close());

  test("leave one revision for each distinct event, and the last one's design in force", async () => {
    const tuner = await TunerClient.create(one.api);
    const clients = [tuner, new TunerClient(other.api, tuner.name)];

    // Every fourth request repeats the one before it, through the other API.
    const events = Array.from({ length: 200 }, (_, index) => (index % 4 === 3 ? index - 1 : index));
    const replies = await Promise.all(
      events.map((event, index) => {
        const data = { set: { load: 1 + event / 50 } };
        return event % 8 < 4
          ? clients[index % 2].post(data, { headers: { 'idempotency-key': `event-${event}` } })
          : clients[index % 2].post({
              specversion: '1.0',
              type: 'load',
              source: '/grid',
              id: `${event}`,
              data,
            });
      }),
    );

    expect(replies.filter(({ status }) => status !== 200).map(({ text }) => text)).toEqual([]);
    const revisions = await tuner.revisions();
    expect(revisions.map(({ revision }) => revision)).toEqual(
      Array.from({ length: 151 }, (_, index) => index + 1),
    );
    for (const [index, { body }] of replies.entries()) {
      expect(body.event.set.load).toBe(1 + events[index] / 50);
      expect(body).toEqual(revisions[body.revision - 1]);
    }
    expect(new Set(await tuner.outcomes())).toEqual(new Set(['adopted', 'superseded']));
    const adopted = revisions.filter(({ outcome }) => outcome === 'adopted');
    for (const { design, event } of adopted.slice(1))
      expect(design.actuator).toBeCloseTo(bestActuator(event.set.load), 4);
    expect(adopted.map(({ settledAt }) => settledAt)).toEqual(
      adopted.map(({ settledAt }) => settledAt).sort(),
    );
    expect(await clients[1].state()).toMatchObject({ revision: 151, design: revisions[150].design });
    await expectOneJobAtATime(tuner);
    expect(stack.processes.flatMap(({ logs }) => logs).filter(({ level }) => level === 'error')).toEqual([]);
  });
});

describe('a tuner with hundreds of starts to run', () => {
  const service = useService();

  test('holds up no other tuner, whether that has one start or several', async () => {
    const { api } = service;
    const others = [pump(), pump({ search: { starts: 3 } })];
    const tuners = await Promise.all(others.map((problem) => TunerClient.create(api, {}, problem)));
    const { job } = (await new TunerClient(api).put(ring(40, { starts: 1000 }), {}, AT_ONCE)).body.latest;
    await untilJob(api, job, ({ progress }) => progress.startsDone > 3);

    for (const tuner of tuners) expect((await tuner.set({ load: 4 })).outcome).toBe('adopted');
    const { status, progress } = (await api.post(`/v1/jobs/${job}/cancel`, undefined, { wait: 100 })).body;
    expect(status).toBe('cancelled');
    expect(progress.startsDone).toBeLessThan(500);
  });
});

describe('with the worker held back', () => {
  let stack: Stack, api: Api, worker: ContestProcess;
  beforeAll(async () => {
    stack = await Stack.create({ env: { CONTEST_LOCK_SECONDS: 2 } });
    const started = await Promise.all([stack.start('api'), stack.start('worker')]);
    [{ api }, worker] = started;
  });
  afterAll(() => stack.close());

  /** No job can begin until `stage` is done. */
  async function whileNothingRuns(stage: () => Promise<unknown>) {
    await until(async () => (await stack.query('SELECT FROM work_item')).length === 0);
    worker.freeze();
    await stage().finally(() => worker.thaw());
  }

  test('the newest event of a burst wins, and the others are superseded', async () => {
    const tuner = await TunerClient.create(api);
    await whileNothingRuns(async () => {
      for (const load of [2, 3]) await tuner.set({ load }, AT_ONCE);
      const { status, headers } = await tuner.post({ set: { load: 4 } }, AT_ONCE);
      expect([status, headers.get('location')]).toEqual([202, `${tuner.path}/revisions/4`]);
      expect(await tuner.outcomes()).toEqual(['adopted', 'superseded', 'superseded', 'pending']);
    });
    expect((await tuner.settled(4)).design.actuator).toBeCloseTo(bestActuator(4), 4);
    expect((await tuner.jobs()).map(({ status }) => status)).toEqual([
      'succeeded',
      'cancelled',
      'cancelled',
      'succeeded',
    ]);
  });

  test('an event that comes before the first design waits for it, and starts from it', async () => {
    const tuner = new TunerClient(api);
    await whileNothingRuns(async () => {
      const { status, body } = await tuner.put(pump(), { maxStep: { actuator: 0.1 } }, AT_ONCE);
      expect([status, body.design, body.revision]).toEqual([202, null, null]);
      for (const load of [0.1, 10]) expect(await tuner.set({ load }, AT_ONCE)).toMatchObject({ job: null });
    });
    const { design, job } = await tuner.settled(3);
    expect(await tuner.outcomes()).toEqual(['adopted', 'superseded', 'adopted']);
    expect(design.actuator).toBeCloseTo((await tuner.settled(1)).design.actuator + 0.1, 12);

    const { body: resolved } = await api.get(`/v1/jobs/${job}/problem?resolved=true`);
    expect((await api.post('/v1/validations', resolved)).body.problemHash).toBe(
      (await api.ended(job)).problemHash,
    );
  });

  test('a superseded job that could not be stopped changes nothing when it succeeds', async () => {
    const [rolledBack, overtaken] = [await TunerClient.create(api), await TunerClient.create(api)];
    await whileNothingRuns(async () => {
      await stack.query('ALTER TABLE job ADD CONSTRAINT unstoppable CHECK (stop IS NULL) NOT VALID');
      for (const tuner of [rolledBack, overtaken]) await tuner.set({ load: 9 }, AT_ONCE);
      await rolledBack.rollBack(1);
      await overtaken.set({ load: 2 }, AT_ONCE);
      await stack.query('ALTER TABLE job DROP CONSTRAINT unstoppable');
    });
    for (const [tuner, load] of [
      [rolledBack, 1],
      [overtaken, 2],
    ] as const) {
      await tuner.settled(3);
      expect((await api.ended((await tuner.settled(2)).job)).status).toBe('succeeded');
      expect(await tuner.outcomes()).toEqual(['adopted', 'superseded', 'adopted']);
      expect((await tuner.state()).design.actuator).toBeCloseTo(bestActuator(load), 4);
      expect((await tuner.set({ load: 3 })).outcome).toBe('adopted');
    }
  });

  test('a stream of events that never pauses still gets designs adopted', async () => {
    const tuner = await TunerClient.create(api);
    let sent = 1;
    await whileNothingRuns(() =>
      until(async () => {
        await tuner.set({ load: ++sent / 10 }, AT_ONCE);
        return (await tuner.outcomes()).filter((outcome) => outcome === 'pending').length === 2;
      }),
    );
    const [last, spared] = [await tuner.settled(sent), await tuner.settled(sent - 1)];
    expect(sent).toBeGreaterThan(10);
    expect([spared.outcome, last.outcome]).toEqual(['adopted', 'adopted']);
    expect((await api.ended(last.job)).result.baseline.design).toEqual(spared.design);
  });

  test('a long re-tune gives way to a newer event, a rollback and a cancellation', async () => {
    const tuner = await TunerClient.create(api);
    const { design } = await tuner.state();
    const isRunning = async (revision: number) => {
      const { job } = (await tuner.revisions())[revision - 1];
      return job && (await api.get(`/v1/jobs/${job}`)).body.progress.best && job;
    };
    await tuner.put(ring(30, { starts: 1000 }), {}, AT_ONCE);
    await until(() => isRunning(2));
    await tuner.rollBack(1);
    await tuner.set({}, AT_ONCE);
    await until(() => isRunning(4));
    await tuner.set({}, AT_ONCE);
    await api.post(`/v1/jobs/${await until(() => isRunning(5))}/cancel`);

    expect((await tuner.settled(5)).error.code).toBe('cancelled');
    expect(await tuner.outcomes()).toEqual(['adopted', 'superseded', 'adopted', 'superseded', 'failed']);
    expect(await tuner.state()).toMatchObject({ revision: 3, design });
    await expectOneJobAtATime(tuner);
  });

  test('the last event outlives every process', async () => {
    const tuner = new TunerClient(api);
    await worker.kill();
    await tuner.put(pump(), {}, AT_ONCE);
    await tuner.set({ load: 4 }, AT_ONCE);
    await Promise.all(stack.processes.map((process) => process.kill()));

    const again = new TunerClient((await stack.start('serve')).api, tuner.name);
    expect((await again.settled(2)).design.actuator).toBeCloseTo(bestActuator(4), 4);
  });
});
