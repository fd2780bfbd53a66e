import { expect, test } from 'vitest';

import { settle } from '../../../libs/store/tuners/tuner.rules.js';

const [inForce, found] = [{ gain: 1 }, { gain: 2 }];

test.each([
  // The baseline's cost, the new cost, minImprovement, and what must come of them.
  [10, 9, 0.1, 'adopted', 0.1],
  [10, 9.5, 0.1, 'kept', 0.05],
  [10, 10, 0, 'adopted', 0],
  [10, 11, 0, 'kept', -0.1],
  [-10, -12, 0.1, 'adopted', 0.2],
  [0, 0, 0.1, 'kept', 0],
  [0, -1, 0.1, 'adopted', null],
  [0, 1, 0, 'kept', null],
  [null, 99, 1, 'adopted', null],
])('from %s to %s under a threshold of %s is %s', (before, total, minImprovement, outcome, improvement) => {
  const baseline = { design: inForce, cost: before === null ? null : { total: before } };
  const job: any = { status: 'succeeded', result: { design: found, cost: { total }, baseline }, error: null };
  const design = outcome === 'adopted' ? found : inForce;
  expect(settle('event', job, { design: inForce, policy: { minImprovement } })).toEqual({
    outcome,
    design,
    improvement,
    error: null,
  });
});
