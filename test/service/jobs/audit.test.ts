import { beforeAll, describe, expect, test } from 'vitest';

import { useService } from '../../support/index.js';
import { cart } from './documents.js';

const service = useService();
const verify = async (id) => (await service.api.post(`/v1/jobs/${id}/verify`)).body;
const failed = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ name }) => name);
let job;

beforeAll(async () => {
  job = await service.api.solve(cart());
});

/** Changes a sealed row as only the database's owner can: with its triggers switched off. */
function tamper(table, column, where, value) {
  const literal = typeof value === 'string' ? `$json$${value}$json$` : `'\\x${value.toString('hex')}'`;
  return service.stack.query(
    `SET session_replication_role = replica; UPDATE ${table} SET ${column} = ${literal} WHERE ${where}`,
  );
}

test('history names who did what, and when', async () => {
  expect(await service.api.all(`/v1/jobs/${job.id}/history`, { query: { limit: 1 } })).toEqual([
    { status: 'queued', at: job.createdAt, actor: job.createdBy },
    {
      status: 'running',
      at: job.startedAt,
      actor: expect.stringMatching(`^worker:.*:${service.process.pid}$`),
    },
    {
      status: 'succeeded',
      at: job.finishedAt,
      actor: expect.stringMatching('^worker:'),
      reason: job.result.termination,
    },
  ]);
});

describe('verify', () => {
  const fresh = async () => {
    const solved = await service.api.solve(cart({ search: { starts: 1 } }));
    expect(await verify(solved.id)).toMatchObject({ verified: true });
    const { start, iteration } = solved.result.source;
    return { ...solved, source: `job_id = '${solved.id}' AND start = ${start} AND iteration = ${iteration}` };
  };

  test.each([
    ['control gain', (result) => (result.scenarios[0].control.gain[0][0] *= 1.001)],
    ['filter gain', (result) => (result.scenarios[0].estimation.gain[0][0] *= 1.001)],
    ['cost', (result) => (result.cost.total *= 0.999)],
    ['gradient', (result) => (result.gradient.motor += 0.01)],
    ['design', (result) => (result.design.motor *= 1.01)],
  ])(
    'catches an altered %s by the mathematics, though the iterate was altered to match',
    async (_, alter) => {
      const { id, result, source } = await fresh();
      alter(result);
      const { design, cost, gradient } = result;
      await tamper('job', 'result', `id = '${id}'`, JSON.stringify(result));
      await tamper('iterate', 'data', source, JSON.stringify({ design, cost, gradient }));
      const verification = await verify(id);
      expect(verification.verified).toBe(false);
      expect(failed(verification).filter((name) => name.startsWith('stored-'))).toEqual([]);
    },
  );

  test('catches an altered dual', async () => {
    const { id, result, source } = await fresh();
    const { start, iteration } = result.source;
    const shown = (await service.api.get(`/v1/jobs/${id}/starts/${start}/iterates/${iteration}/duals`)).body;
    const entry = shown.scenarios[0].control.multipliers.find(({ name }) => name === 'lyapunov').value[0][0];
    const [{ packed }] = await service.stack.query(`SELECT packed FROM iterate_duals WHERE ${source}`);
    const place = packed.indexOf(Buffer.from(Float64Array.of(entry).buffer));
    expect(place).toBeGreaterThan(0);
    packed.writeDoubleLE(1.001 * entry, place);
    await tamper('iterate_duals', 'packed', source, packed);
    const verification = await verify(id);
    expect(verification.verified).toBe(false);
    expect(failed(verification).filter((name) => name.startsWith('stored-'))).toEqual([]);
  });

  test('catches an altered document, iterate or unreadable duals', async () => {
    const { id, source } = await fresh();
    const { text } = await service.api.get(`/v1/jobs/${id}/problem`, { query: { resolved: true } });
    await tamper('job_document', 'resolved', `job_id = '${id}'`, text.replace('0.05*motor', '0.06*motor'));
    await tamper('iterate', 'data', source, '{}');
    await tamper('iterate_duals', 'packed', source, Buffer.from('ruined'));
    const verification = await verify(id);
    expect(verification.verified).toBe(false);
    expect(failed(verification)).toEqual(expect.arrayContaining(['stored-document', 'stored-iterate']));
    expect(failed(verification).length).toBeGreaterThan(2);
  });
});

describe('replay', () => {
  const replay = async (id, headers = {}) =>
    (await service.api.post(`/v1/jobs/${id}/replay`, undefined, { wait: 100, headers })).body;

  test('gives the same result, also for a replay of a replay', async () => {
    const second = await replay(job.id, { 'idempotency-key': 'replay' });
    expect(second).toMatchObject({ problemHash: job.problemHash, result: { design: job.result.design } });
    expect(second.result.replay).toEqual({ of: job.id, identical: true, largestDifference: 0 });
    expect((await replay(job.id, { 'idempotency-key': 'replay' })).id).toBe(second.id);
    expect((await replay(second.id)).result.replay).toEqual({
      of: second.id,
      identical: true,
      largestDifference: 0,
    });
  });

  test('measures how far a stored result is from the new one', async () => {
    const { id, result } = await service.api.solve(cart({ task: 'evaluate' }));
    result.cost.total *= 1.001;
    await tamper('job', 'result', `id = '${id}'`, JSON.stringify(result));
    expect((await replay(id)).result.replay).toEqual({
      of: id,
      identical: false,
      largestDifference: expect.closeTo(0.001, 5),
    });
  });
});

test('an iterate whose duals were not kept says so', async () => {
  const { id } = await service.api.solve(cart({ search: { starts: 1 } }));
  await tamper('iterate_duals', 'iteration', `job_id = '${id}' AND iteration = 1`, '-1');
  const duals = async (iteration) =>
    (await service.api.get(`/v1/jobs/${id}/starts/0/iterates/${iteration}/duals`)).body;
  expect([(await duals(1)).code, (await duals(9999)).code]).toEqual(['duals-not-kept', 'not-found']);
  expect(
    (await service.api.all(`/v1/jobs/${id}/iterates`)).slice(0, 3).map(({ hasDuals }) => hasDuals),
  ).toEqual([true, false, true]);
});

test('comparison lists what differs in documents, designs and costs', async () => {
  const other = await service.api.solve(
    cart({ labels: { 'a/b': 'x', constructor: 'y' }, weights: { Q: [10, 4], R: 0.5 } }),
  );
  const compare = async (id) => (await service.api.get(`/v1/jobs/${job.id}/comparison/${id}`)).body;
  const { sameProblem, document, design, cost } = await compare(other.id);
  expect(sameProblem).toBe(false);
  expect(document.toSorted((a, b) => a.pointer.localeCompare(b.pointer))).toEqual([
    { pointer: '/labels/a~1b', other: 'x' },
    { pointer: '/labels/constructor', other: 'y' },
    { pointer: '/weights/Q/1', value: 1, other: 4, change: 3 },
  ]);
  expect(design[0]).toMatchObject({
    pointer: '/motor',
    value: job.result.design.motor,
    other: other.result.design.motor,
  });
  expect(cost[0]).toMatchObject({
    pointer: '/total',
    change: other.result.cost.total - job.result.cost.total,
  });
  expect(await compare(job.id)).toMatchObject({ sameProblem: true, document: [], design: [], cost: [] });
});

test('CSV holds every iterate to the bit, and no cell that a spreadsheet would run', async () => {
  const { id } = await service.api.solve(
    cart({ name: '=cmd()', labels: { '@a': '+b' }, search: { starts: 30 } }),
  );
  const csv = (query = {}) =>
    service.api.get(`/v1/jobs/${id}/iterates`, { query, headers: { accept: 'text/csv' } });
  const [header, ...rows] = (await csv()).text
    .trimEnd()
    .split('\r\n')
    .map((line) => line.split(','));
  const iterates = await service.api.all(`/v1/jobs/${id}/iterates`);
  expect(iterates.length).toBeGreaterThan(250);
  expect(header.slice(0, 6)).toEqual([
    'start',
    'iteration',
    'design.motor',
    'design.noise(1)',
    'design.noise(2)',
    'cost.total',
  ]);
  expect(rows.map((row) => row.slice(0, 6).map(Number))).toEqual(
    iterates.map(({ start, iteration, design, cost }) => [
      start,
      iteration,
      design.motor,
      ...design.noise,
      cost.total,
    ]),
  );
  expect(
    [header, ...rows].flat().filter((cell) => !/^[a-z]/.test(cell) && !Number.isFinite(Number(cell))),
  ).toEqual([]);

  const next = /<(.*)>/.exec((await csv({ limit: 2 })).headers.get('link'))[1];
  expect((await service.api.get(next)).body.items).toEqual(iterates.slice(2, 4));
});

test('a list can leave results out, and ends a page early where they are large', async () => {
  const list = async (query) =>
    (await service.api.get('/v1/jobs', { query: { name: 'large', ...query } })).body;
  for (let made = 0; made < 3; made++) {
    const { id, result } = await service.api.solve(cart({ name: 'large', task: 'evaluate' }));
    await tamper('job', 'result', `id = '${id}'`, JSON.stringify(result) + ' '.repeat(5e6));
  }
  expect((await list({ results: false })).items.map(({ result }) => result)).toEqual([null, null, null]);
  const { items, nextCursor: cursor } = await list({});
  const rest = await list({ cursor });
  expect([items.length, rest.items.length, rest.nextCursor]).toEqual([2, 1, null]);
  expect([...items, ...rest.items].every(({ result }) => result !== null)).toBe(true);
});
