import { setImmediate as tick } from 'node:timers/promises';
import { expect, test } from 'vitest';

import { waitedOr } from '../../../apps/api/http/waited-or.js';
import { SharedReads } from '../../../libs/store/shared-reads.js';
import { Turnstile } from '../../../libs/store/tuners/turnstile.js';

test('a burst shares its reads, but never one that began before it asked', async () => {
  const reads = new SharedReads<number>();
  let begun = 0;
  const read = (key: string) => reads.read(key, () => tick(++begun));
  expect(await Promise.all(['a', 'a', 'b', 'a'].map(read))).toEqual([1, 3, 2, 3]);
  await expect(reads.read('a', () => Promise.reject(new Error('away')))).rejects.toThrow('away');
  expect(await read('a')).toBe(4);
});

test('a turnstile lets one through at a time, past an error but not past an outage', async () => {
  const turnstile = new Turnstile();
  const steps: string[] = [];
  const pass = (name: string, error?: object) =>
    turnstile.run('tuner', async () => {
      steps.push(`${name} in`);
      steps.push(await tick(`${name} out`));
      if (error) throw error;
    });
  const ends = await Promise.allSettled([
    pass('a', {}),
    pass('b'),
    pass('c', { code: 'ECONNREFUSED' }),
    pass('d'),
  ]);
  await pass('e');
  expect(ends.map(({ status }) => status)).toEqual(['rejected', 'fulfilled', 'rejected', 'rejected']);
  expect(steps).toEqual([...'abce'].flatMap((name) => [`${name} in`, `${name} out`]));
});

test('an outage during a wait gives what was stored, and any other fault is passed on', async () => {
  expect(await waitedOr('stored', Promise.resolve('settled'))).toBe('settled');
  expect(await waitedOr('stored', Promise.reject({ code: 'ECONNRESET' }))).toBe('stored');
  await expect(waitedOr('stored', Promise.reject(new Error('A slip.')))).rejects.toThrow('A slip.');
});
