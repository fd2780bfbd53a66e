import { expect, test } from 'vitest';

import { Shortfall } from '../../../apps/worker/work/shortfall.js';

/** Each round is the queue's depth, the items owed, and when the oldest of them became owed. */
function verdicts(rounds) {
  const shortfall = new Shortfall();
  return rounds.map(([depth, items, oldest]) =>
    shortfall.persists(depth, [{ priority: 'normal', items, oldest: new Date(oldest), oldestSeconds: 1 }]),
  );
}

test('a single lost entry is noticed, though other work flows past it', () => {
  expect(
    verdicts([
      [9, 10, 0],
      [5, 6, 0],
      [7, 8, 0],
      [8, 8, 0],
    ]),
  ).toEqual([false, false, true, false]);
});

test('a queue that is draining, or full and waiting for a thread, is left alone', () => {
  expect(
    verdicts([
      [99, 100, 0],
      [79, 80, 1],
      [59, 60, 2],
      [39, 40, 3],
    ]),
  ).not.toContain(true);
  expect(verdicts(Array(4).fill([100, 100, 0]))).not.toContain(true);
});
