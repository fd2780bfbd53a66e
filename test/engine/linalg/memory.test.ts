import { expect, it } from 'vitest';

import { allocate, identity, inScratch, toRows } from '#linalg';

it('a result outlives the scratch memory, which the next work finds zeroed', () => {
  inScratch(() => allocate(1000));
  const first = inScratch(() => {
    const shared = identity(4, 2);
    return { list: [shared, shared], inner: inScratch(() => identity(4, 3)), text: 'kept' };
  });
  const found = inScratch(() => {
    const numbers = allocate(100);
    const sum = numbers.reduce((total, entry) => total + entry, 0);
    numbers.fill(NaN);
    return sum;
  });
  expect(found).toBe(0);
  expect(first).toEqual({ list: [identity(4, 2), identity(4, 2)], inner: identity(4, 3), text: 'kept' });
  expect(first.list[0]).toBe(first.list[1]);
});

it('work that throws, or outgrows the scratch memory, damages nothing', () => {
  expect(() => inScratch(() => expect.fail('interrupted'))).toThrow('interrupted');
  const after = identity(4);
  const work = () => [1, 2, 3].map((value) => allocate(2 ** 21).fill(value));
  inScratch(work);
  const large = inScratch(work);
  expect(large.map((numbers) => [numbers[0], numbers.at(-1)])).toEqual([1, 2, 3].map((k) => [k, k]));
  expect(toRows(after)).toEqual(toRows(identity(4)));
});

it('refuses a result that it could not copy', () => {
  expect(() => inScratch(() => new Map([[0, identity(4)]]))).toThrow('A Map cannot leave');
});
