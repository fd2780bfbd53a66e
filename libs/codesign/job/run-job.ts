import type { CompiledProblem } from '#problem';

import { openTask } from '../tasks/open-task.js';
import type { Iterate, NextStep, Task } from './job.types.js';
import { nextStep } from './next-step.js';

export interface RunOptions {
  /** Called with each iterate as it is found. */
  readonly onIterate?: (iterate: Iterate, start: number) => void;
}

class OutOfTime extends Error {}

/** Runs a whole job on this thread. The service runs the same tasks, spread out, to the same bits. */
export function runJob(
  problem: CompiledProblem,
  { onIterate }: RunOptions = {},
): Exclude<NextStep, { status: 'tasks' }> {
  const deadline = performance.now() + 1000 * problem.search.timeLimitSeconds;
  let outOfTime = false;
  const interrupt = (): void => {
    if (performance.now() > deadline) throw new OutOfTime();
  };

  const runTask = (task: Task): Uint8Array => {
    const run = openTask(problem, task, null);
    try {
      while (!run.done) {
        interrupt();
        const iterate = run.step(interrupt);
        if (iterate && task.start !== null) onIterate?.(iterate, task.start);
      }
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      outOfTime = true;
    }
    return run.end('time-limit').outcome;
  };

  const outcomes: Uint8Array[] = [];
  for (;;) {
    const next = nextStep(problem, outcomes, outOfTime ? 'time-limit' : undefined);
    if (next.status !== 'tasks') return next;
    for (const task of next.tasks) outcomes.push(runTask(task));
  }
}
