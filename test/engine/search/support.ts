import { expect } from 'vitest';

import { nextStep, openTask, runJob } from '#codesign';

import { compiled } from '../problem/support.js';

export { exampleDocument, merged } from '../../reference/cases.js';

export function resultOf(document: unknown): any {
  const outcome = runJob(compiled(document));
  if (outcome.status !== 'result') expect.fail(JSON.stringify(outcome.error));
  return outcome.result;
}

export function errorOf(document: unknown): any {
  const outcome = runJob(compiled(document));
  if (outcome.status !== 'failed')
    expect.fail(`It gave the design ${JSON.stringify(outcome.result.design)}.`);
  return outcome.error;
}

export const warningCodes = (result) => result.warnings.map(({ code }) => code);

/** x⁺ = a·x + b·u with unit weights and noise costs P, the positive root of b²P² + (1 - a² - b²)P - 1. */
export function scalarCost(a: number, b: number) {
  const middle = 1 - a * a - b * b;
  return (-middle + Math.sqrt(middle * middle + 4 * b * b)) / (2 * b * b);
}

export const scalarPlant = (patch: object = {}) => ({
  parameters: [{ name: 'b', nominal: 1, min: 0.1, max: 5 }],
  plant: { A: 1.2, B: 'b' },
  noise: { W: 1 },
  weights: { Q: 1, R: 1 },
  designCost: '0.3*b',
  ...patch,
});

/** By golden section, so that it owes nothing to gradients. */
export function minimiseScalar(f: (x: number) => number, low: number, high: number) {
  for (let step = 0; step < 100; step++) {
    const [left, right] = [high - 0.618 * (high - low), low + 0.618 * (high - low)];
    if (f(left) < f(right)) high = right;
    else low = left;
  }
  return { x: low, value: f(low) };
}

/** Drives a job as a worker does. `advance(run, task)` takes one step, and may return another run to go on with. */
export function drive(problem, advance = (run, _task): any => ({ iterate: run.step(() => {}) })) {
  const outcomes: Uint8Array[] = [];
  const iterates: any[] = [];
  const ends: any[] = [];
  for (;;) {
    const next = nextStep(problem, outcomes);
    if (next.status !== 'tasks') return { ...next, outcomes, iterates, ends } as any;
    for (const task of next.tasks) {
      let run = openTask(problem, task, null);
      while (!run.done) {
        const step = advance(run, task);
        run = step.run ?? run;
        if (step.iterate) iterates.push({ start: task.start, ...step.iterate });
      }
      ends.push(run.end());
      outcomes.push(ends.at(-1).outcome);
    }
  }
}
