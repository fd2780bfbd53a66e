import type { CompiledProblem } from '#problem';

import { pack, unpack } from '../storage/record.js';
import type { StartOutcome, StartSpec } from '../tasks/start.task.js';
import type { Metered } from '../tasks/task-machine.js';
import type { Findings, TaskRequest } from './flow.js';
import { jobFlow } from './job.flow.js';
import type { NextStep, StopReason, Task } from './job.types.js';
import { conclude } from './result.js';

function toTasks(round: TaskRequest[], firstIndex: number, firstStart: number): Task[] {
  let start = firstStart;
  return round.map(({ kind, purpose, spec }, place) => ({
    index: firstIndex + place,
    kind,
    start: kind === 'start' ? start++ : null,
    purpose,
    spec: pack(spec),
  }));
}

/**
 * What a job does next, given the outcome of each task so far. With `stop` it ends now with what it has, and
 * a task that never ran may have a null outcome.
 */
export function nextStep(
  problem: CompiledProblem,
  outcomes: readonly (Uint8Array | null)[],
  stop?: StopReason,
): NextStep {
  const findings: Findings = { problem, starts: [], warnings: [] };
  const effort = { evaluations: 0, solveMs: 0 };
  const flow = jobFlow(findings);
  let index = 0;

  for (let round = flow.next([]); !round.done;) {
    if (index === outcomes.length && !stop)
      return { status: 'tasks', tasks: toTasks(round.value, index, findings.starts.length) };
    const ended = round.value.map(({ kind, spec }) => {
      const record = outcomes[index++];
      const task = record ? unpack<Metered<unknown>>(record) : null;
      if (!task && !stop) throw new Error(`Task ${index - 1} has no outcome, so its job cannot go on.`);
      effort.evaluations += task?.evaluations ?? 0;
      effort.solveMs += task?.solveMs ?? 0;
      if (kind === 'start') {
        const outcome = (task?.value as StartOutcome | undefined) ?? { end: null, failure: null };
        findings.starts.push({
          ...outcome,
          start: findings.starts.length,
          sensors: (spec as StartSpec).sensors,
        });
      }
      return task;
    });
    const cutShort = ended.find((task) => !task || task.stop);
    if (cutShort !== undefined) return conclude(findings, effort, stop ?? cutShort?.stop ?? null);
    round = flow.next(ended.map((task) => task?.value));
  }
  // A time limit that ran out after the last solve cut nothing short.
  return conclude(findings, effort, stop === 'cancelled' ? stop : null);
}
