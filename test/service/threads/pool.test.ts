import { getPriority } from 'node:os';
import { expect, onTestFinished, test } from 'vitest';

import { ThreadPool, withRightOfWay } from '#runtime/threads';

import { until } from '../../support/until.js';

function newPool(size, file = './trial.thread.js', background = false) {
  const pool = new ThreadPool<any>({
    entry: new URL(file, import.meta.url),
    size,
    warm: 1,
    memoryMb: 32,
    background,
  });
  onTestFinished(() => pool.close());
  const call = (method, timeoutMs?) => pool.use((thread) => thread.call(method, [], timeoutMs));
  return { pool, call };
}

test.each([
  ['throws', 'crashed', 'A slip.'],
  ['exits', 'crashed', 'code 3'],
  ['spins', 'timed-out', 'longer than 0.05 s'],
  ['hoardsObjects', 'out-of-memory', 'more than 32 MB'],
  ['hoardsBuffers', 'out-of-memory', 'more than 32 MB'],
])('a thread that %s fails as %s, and the next call gets a new one', async (method, reason, message) => {
  const { call } = newPool(1);
  const before = await call('id');
  const [failure, after] = await Promise.all([
    call(method, method === 'spins' ? 50 : undefined).catch((error) => error),
    call('id'),
  ]);
  expect(failure).toMatchObject({ reason, message: expect.stringContaining(message) });
  expect(after).not.toBe(before);
});

test('a thread that heeds an interrupt is kept, and one that does not is killed', async () => {
  const { pool, call } = newPool(1);
  const interrupted = (method, graceMs) =>
    pool.use((thread) => {
      const answer = thread.call(method, []);
      thread.interrupt(graceMs);
      return answer;
    });
  const id = await call('id');
  expect(await interrupted('heeds', 60_000)).toBe(true);
  expect(await call('id')).toBe(id);
  await expect(call('heeds', 50)).rejects.toMatchObject({ reason: 'timed-out' });
  await expect(interrupted('spins', 10)).rejects.toMatchObject({ reason: 'stopped' });
});

test('the pool grows to its size, and a caller can refuse to wait longer', async () => {
  const { pool, call } = newPool(2);
  const spinning = Promise.allSettled([call('spins'), call('spins')]);
  await expect(pool.use(async () => 'served', 20)).rejects.toMatchObject({ reason: 'busy' });
  await pool.close();
  expect((await spinning).map((outcome: any) => outcome.reason.reason)).toEqual(['stopped', 'stopped']);
});

test('a background thread lowers its own priority, and not that of its process', async () => {
  const own = getPriority();
  const lowered = process.platform === 'linux' ? Math.min(own + 5, 19) : own;
  expect([await newPool(1, undefined, true).call('priority'), getPriority()]).toEqual([lowered, own]);
});

test('a background thread stands still for urgent work, but not for ever', async () => {
  const [{ call: background }, { call: ordinary }] = [newPool(1, undefined, true), newPool(1)];
  await Promise.all([background('id'), ordinary('id')]);
  expect(await background('waits')).toBe(0);
  const waitsDuringUrgentWork = (call) => withRightOfWay(() => call('waits'));
  expect(await waitsDuringUrgentWork(ordinary)).toBe(0);
  await until(async () => (await waitsDuringUrgentWork(background)) > 0);
});

test('an entry that cannot load fails each caller instead of being retried for ever', async () => {
  const { pool, call } = newPool(1, './absent.js');
  await expect(pool.start()).rejects.toThrow('absent.js');
  await expect(call('id')).rejects.toThrow('absent.js');
});
