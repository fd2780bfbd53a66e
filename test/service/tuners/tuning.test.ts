import { describe, expect, test } from 'vitest';

import { cart } from '../../../bench/service/documents.js';
import { useService } from '../../support/index.js';
import { bestActuator, pump, pumpCost, TunerClient } from './pump.js';

const service = useService();
const create = (policy?: object, problem?: object) => TunerClient.create(service.api, policy, problem);

describe('an event', () => {
  test('is measured against the design in force, under the new conditions', async () => {
    const tuner = await create();
    const before = await tuner.state();
    expect(before).toMatchObject({ revision: 1, latest: { cause: 'definition', outcome: 'adopted' } });
    expect(before.design.actuator).toBeCloseTo(bestActuator(1), 4);

    const revision = await tuner.set({ load: 4 });
    expect(revision).toMatchObject({
      revision: 2,
      outcome: 'adopted',
      event: { set: { load: 4 } },
      createdBy: 'local',
    });
    expect(revision.design.actuator).toBeCloseTo(bestActuator(4), 4);
    expect(revision.improvement).toBeCloseTo(
      1 - pumpCost(bestActuator(4), 4) / pumpCost(before.design.actuator, 4),
      9,
    );
    expect(await tuner.state()).toMatchObject({ revision: 2, design: revision.design, job: revision.job });

    const job = await service.api.ended(revision.job);
    expect(job).toMatchObject({
      tuner: tuner.name,
      priority: 'retune',
      result: { baseline: { design: before.design } },
    });
  });

  test('does not accumulate with the one before', async () => {
    const tuner = await create();
    await tuner.set({ price: 0.05 });
    expect((await tuner.set({ load: 4 })).design.actuator).toBeCloseTo(bestActuator(4), 4);
    expect((await tuner.set({})).design.actuator).toBeCloseTo(bestActuator(1), 4);
  });

  test('that cannot be solved fails with the reason, and leaves the design in force', async () => {
    const tuner = await create();
    const { design } = await tuner.state();
    expect(await tuner.set({ reach: 0 })).toMatchObject({
      outcome: 'failed',
      design: null,
      error: { code: 'not-stabilizable' },
    });
    expect(await tuner.state()).toMatchObject({ revision: 1, design, latest: { revision: 2 } });
    expect((await tuner.set({ load: 2 })).outcome).toBe('adopted');
  });

  test('can bring a first design to a tuner whose own problem failed', async () => {
    const tuner = await create(
      { maxStep: { actuator: 0.01 } },
      pump({ definitions: { ...pump().definitions, reach: 0 } }),
    );
    expect(await tuner.state()).toMatchObject({
      revision: null,
      design: null,
      latest: { outcome: 'failed' },
    });
    expect((await tuner.set({ reach: 1 })).design.actuator).toBeCloseTo(bestActuator(1), 4);
  });
});

describe('the policy', () => {
  test('keeps the design in force for a gain under minImprovement', async () => {
    const tuner = await create({ minImprovement: 0.02 });
    const { design, job } = await tuner.state();
    const small = await tuner.set({ load: 1.2 });
    expect(small).toMatchObject({ outcome: 'kept', design });
    expect(small.improvement).toBeCloseTo(
      1 - pumpCost(bestActuator(1.2), 1.2) / pumpCost(design.actuator, 1.2),
      9,
    );
    expect(await tuner.state()).toMatchObject({ revision: 1, design, job });
    expect((await tuner.set({ load: 10 })).outcome).toBe('adopted');
  });

  test('lets each event move a parameter by maxStep at most', async () => {
    const tuner = await create({ maxStep: { actuator: 0.1 } });
    const { actuator } = (await tuner.state()).design;
    expect(actuator).toBeCloseTo(bestActuator(1), 4);
    expect((await tuner.set({ load: 10 })).design.actuator).toBeCloseTo(actuator + 0.1, 12);
    expect((await tuner.set({ load: 10 })).design.actuator).toBeCloseTo(actuator + 0.2, 12);
  });

  test('adopts any feasible design if the one in force breaks the new bounds', async () => {
    const tuner = await create({ minImprovement: 0.9 });
    expect(await tuner.set({ largest: 0.5 })).toMatchObject({
      outcome: 'adopted',
      design: { actuator: 0.5 },
      improvement: null,
    });
  });

  test('adopts any feasible design if the one in force breaks a constraint', async () => {
    const definitions = { ...pump().definitions, budget: 10 };
    const tuner = await create(
      { minImprovement: 0.9 },
      pump({ definitions, constraints: ['actuator <= budget'] }),
    );
    const revision = await tuner.set({ budget: 1.5 });
    expect(revision).toMatchObject({ outcome: 'adopted', improvement: null });
    expect(revision.design.actuator).toBeCloseTo(1.5, 6);
  });
});

describe('PUT', () => {
  test('again with the same problem and policy changes nothing, even during an event', async () => {
    const tuner = await create();
    await tuner.set({ load: 4 });
    const before = await tuner.state();
    expect((await tuner.put(pump(), { minImprovement: 0 })).body).toEqual(before);
  });

  test('with another problem replaces it, whatever the policy', async () => {
    const tuner = await create();
    const { body } = await tuner.put(cart({ definitions: { load: 1 } }), { minImprovement: 0.9 });
    expect(body).toMatchObject({
      revision: 2,
      policy: { minImprovement: 0.9 },
      design: { motor: expect.any(Number) },
    });
    expect((await service.api.get(`${tuner.path}/problem`)).body.name).toBe('cart');
    expect((await tuner.post({ set: { pole: 1 } })).status).toBe(422);

    // The old problem's design is no start for the new one, so the next event's is adopted.
    await tuner.rollBack(1);
    expect(await tuner.set({})).toMatchObject({ outcome: 'adopted', design: body.design });
  });

  test('takes the problem as text, or as YAML with MATLAB literals', async () => {
    const problem = [
      'parameters: [{ name: b, nominal: 1, min: 0.1, max: 5 }]',
      'plant: { A: [1, 0.1; 0, 1], B: [0; b] }',
      'noise: { W: 1 }',
      'weights: { Q: 1, R: 1 }',
      'designCost: b',
    ];
    const asText = await new TunerClient(service.api).put(problem.join('\n'));
    const nested = await service.api.put('/v1/tuners/nested', `problem:\n  ${problem.join('\n  ')}`, {
      wait: 100,
    });
    expect(nested.body).toMatchObject({
      revision: 1,
      design: asText.body.design,
      problemHash: asText.body.problemHash,
    });
  });

  test.each([
    ['/problem', pump()],
    ['/problem', { policy: {} }],
    ['/problem', { problem: 5 }],
    ['/problem/designCost', { problem: pump({ designCost: 'nothing' }) }],
    ['/problem/designCost', { problem: JSON.stringify(pump({ designCost: 'nothing' })) }],
    ['/problem/task', { problem: pump({ task: 'evaluate' }) }],
    ['/polcy', { problem: pump(), polcy: {} }],
    ['/policy/minImprovement', { problem: pump(), policy: { minImprovement: 5 } }],
    ['/policy/maxStep/motor', { problem: pump(), policy: { maxStep: { motor: 1 } } }],
    ['/policy/maxStep/actuator', { problem: pump(), policy: { maxStep: { actuator: [1, 2] } } }],
  ])('with a fault at %s makes no tuner', async (pointer, body) => {
    const reply = await service.api.put('/v1/tuners/faulty', body);
    expect([reply.status, reply.body.errors]).toEqual([422, [expect.objectContaining({ pointer })]]);
    expect((await service.api.get('/v1/tuners/faulty')).status).toBe(404);
  });

  test.each(['-dash', 'a%20b', 'a%00', 'x'.repeat(101)])('refuses the name %s', async (name) => {
    expect((await service.api.put(`/v1/tuners/${name}`, { problem: pump() })).status).toBe(400);
    expect((await service.api.get(`/v1/tuners/${name}`)).status).toBe(404);
  });
});

describe('history', () => {
  test('a rollback puts a design back as a new revision, from which the next event starts', async () => {
    const tuner = await create({ minImprovement: 0.02 });
    const first = await tuner.state();
    await tuner.set({ load: 1.1 });
    await tuner.set({ load: 10 });
    const headers = { 'idempotency-key': 'undo' };
    const { body } = await tuner.rollBack(2, { headers });
    expect(body).toMatchObject({
      revision: 4,
      cause: 'rollback',
      rollbackOf: 2,
      outcome: 'adopted',
      design: first.design,
      job: first.job,
    });
    expect((await tuner.rollBack(2, { headers })).body).toEqual(body);
    expect((await tuner.rollBack(1, { headers })).status).toBe(422);
    expect(await tuner.state()).toMatchObject({ revision: 4, design: first.design, job: first.job });
    expect(await tuner.set({})).toMatchObject({ revision: 5, outcome: 'kept', design: first.design });
  });

  test('a rollback needs a revision that had a design', async () => {
    const tuner = await create();
    await tuner.set({ reach: 0 });
    for (const revision of [2, 3, 0, '1', 2 ** 31]) {
      const { status, body } = await tuner.rollBack(revision);
      expect([status, body.errors[0].pointer]).toEqual([422, '/revision']);
    }
    expect(await tuner.outcomes()).toEqual(['adopted', 'failed']);
  });

  test('?at= gives the revision that was in force', async () => {
    const tuner = await create();
    await tuner.set({ load: 4 });
    await tuner.set({ reach: 0 });
    const [first, second, failed] = await tuner.revisions();
    const at = async (time: string, shiftMs = 0) =>
      tuner.api.all(`${tuner.path}/revisions`, {
        query: { at: new Date(Date.parse(time) + shiftMs).toISOString() },
      });
    expect(await at(first.settledAt, -1)).toEqual([]);
    expect(await at(second.settledAt, -1)).toEqual([first]);
    expect(await at(second.settledAt)).toEqual([second]);
    expect(await at(failed.settledAt, 1000)).toEqual([second]);
    for (const time of [
      'yesterday',
      '2016-12-31T23:59:60Z',
      '0000-01-01T00:00:00Z',
      '2030-02-30T00:00:00Z',
    ]) {
      expect((await tuner.api.get(`${tuner.path}/revisions`, { query: { at: time } })).status).toBe(400);
    }
    expect(await tuner.api.all(`${tuner.path}/revisions`, { query: { limit: 1 } })).toEqual([
      failed,
      second,
      first,
    ]);
  });

  test.each([
    `UPDATE tuner_revision SET design = '{}'`,
    'DELETE FROM tuner_revision',
    'TRUNCATE tuner CASCADE',
    `UPDATE tuner_definition SET policy = '{}'`,
    'UPDATE tuner SET in_force = in_force - 1',
  ])('the database refuses %s', async (statement) => {
    await create();
    await expect(service.stack.query(statement)).rejects.toThrow('cannot be changed');
  });
});

describe('polling', () => {
  test('costs an empty 304 until something changes, and can wait for that', async () => {
    const tuner = await create();
    const etag = (await service.api.get(tuner.path)).headers.get('etag')!;
    for (const known of [etag, `"other", W/${etag}`]) {
      const { status, headers } = await service.api.get(tuner.path, { headers: { 'if-none-match': known } });
      expect([status, headers.get('etag')]).toEqual([304, etag]);
    }
    const change = service.api.get(tuner.path, { headers: { 'if-none-match': etag }, wait: 100 });
    await tuner.rollBack(1);
    expect((await change).body.revision).toBe(2);
  });

  test('the list has every tuner once, and a tag of its own', async () => {
    const tuner = await create();
    const listed = await service.api.all('/v1/tuners', { query: { limit: 3 } });
    expect(listed.map(({ name }) => name).sort()).toEqual(
      (await service.stack.query('SELECT name FROM tuner')).map(({ name }) => name).sort(),
    );
    const headers = { 'if-none-match': (await service.api.get('/v1/tuners')).headers.get('etag')! };
    expect((await service.api.get('/v1/tuners', { headers })).status).toBe(304);
    await tuner.rollBack(1);
    expect((await service.api.get('/v1/tuners', { headers })).status).toBe(200);
  });
});
