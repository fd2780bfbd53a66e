import type { CompiledProblem } from '#problem';

import type { Task, TaskRun } from '../job/job.types.js';
import { Evaluator } from '../search/evaluator.js';
import { pack, unpack } from '../storage/record.js';
import { planTask } from './plan.task.js';
import { screenTask } from './screen.task.js';
import { simulationTask } from './simulation.task.js';
import { startTask } from './start.task.js';
import type { Metered, TaskMachine } from './task-machine.js';

export const TASK_MACHINES = {
  plan: planTask,
  start: startTask,
  screen: screenTask,
  simulation: simulationTask,
};

/** Begins a task, or resumes it from a checkpoint. */
export function openTask(problem: CompiledProblem, task: Task, checkpoint: Uint8Array | null): TaskRun {
  const machine: TaskMachine<unknown, unknown, unknown> = TASK_MACHINES[task.kind];
  const spec = unpack(task.spec);
  let state: Metered<unknown> = checkpoint
    ? unpack(checkpoint)
    : { value: machine.begin(problem, spec), evaluations: 0, solveMs: 0, stop: null };

  return {
    get done(): boolean {
      return machine.isDone(spec, state.value);
    },
    step(interrupt) {
      const began = performance.now();
      const evaluator = new Evaluator(problem, interrupt, state.evaluations);
      const { state: value, iterate } = machine.step(evaluator, spec, state.value);
      state = {
        value,
        evaluations: evaluator.evaluations,
        solveMs: state.solveMs + performance.now() - began,
        stop: null,
      };
      return iterate ?? null;
    },
    checkpoint: () => pack(state),
    end(reason) {
      const began = performance.now();
      const stop = this.done ? null : (reason ?? 'cancelled');
      const { outcome, summary, lastDuals } = machine.end(problem, spec, state.value, stop);
      const { evaluations } = state;
      const solveMs = state.solveMs + performance.now() - began;
      return {
        outcome: pack<Metered<unknown>>({ value: outcome, evaluations, solveMs, stop }),
        summary: summary ? { ...summary, evaluations } : null,
        lastDuals: lastDuals ?? null,
      };
    },
  };
}
