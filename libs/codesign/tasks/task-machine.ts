import type { CompiledProblem } from '#problem';

import type { Iterate, StartSummary, StopReason } from '../job/job.types.js';
import type { Evaluator } from '../search/evaluator.js';

/**
 * One kind of task. `Spec`, `State` and `Outcome` are all stored, and a step never changes the state that it
 * is given, so an interrupted step leaves no trace.
 */
export interface TaskMachine<Spec, State, Outcome> {
  begin(problem: CompiledProblem, spec: Spec): State;
  isDone(spec: Spec, state: State): boolean;
  step(evaluator: Evaluator, spec: Spec, state: State): { state: State; iterate?: Iterate };
  /** Makes no inner solve. `stop` is given only if the task is not done. */
  end(
    problem: CompiledProblem,
    spec: Spec,
    state: State,
    stop: StopReason | null,
  ): { outcome: Outcome; summary?: Omit<StartSummary, 'evaluations'>; lastDuals?: Uint8Array };
}

/** What is stored beside a task's state or outcome. */
export interface Metered<Value> {
  readonly value: Value;
  readonly evaluations: number;
  readonly solveMs: number;
  /** Why the task was cut short, if it was. */
  readonly stop: StopReason | null;
}
