import { nextStep, openTask, type StopReason, type Task, type TaskRun } from '#codesign';
import type { CompiledProblem } from '#problem';
import { checkInterrupt, Interrupted } from '#runtime/threads';
import type { Claim, Report, Sequel, StoredTask, TaskAdvance } from '#store';

import { endingOf } from './ending.js';

/** How long a thread works between reports. A lost worker costs this much, or one solve if that is longer. */
const SLICE_MS = 100;

export type JobBrief = Pick<Claim, 'resolved' | 'replay' | 'engineVersion'>;

/**
 * A thread's turn at one job, worked in slices that each end with a report.
 *
 * While each round has a single task, nobody else can be working on the job. The stint then keeps the
 * outcomes and goes from round to round by itself, so that a small job is one slice and one write.
 */
export class Stint {
  /** Of every task so far. Null if other workers may have some. */
  private outcomes: (Uint8Array | null)[] | null = null;
  private stop: StopReason | undefined;
  private current: { readonly task: Task; readonly run: TaskRun } | null = null;
  private created: Task[] = [];
  private advances: TaskAdvance[] = [];

  constructor(
    private readonly problem: CompiledProblem,
    private readonly job: JobBrief,
  ) {}

  takeTask({ task, checkpoint }: StoredTask): Report {
    this.open(task, checkpoint);
    return this.proceed();
  }

  /** Takes the job's next step. With `stop`, that is to end it with whatever its checkpoints hold. */
  takeStep(tasks: readonly StoredTask[], stop: StopReason | null): Report {
    this.stop = stop ?? undefined;
    this.outcomes = tasks.map(({ task, checkpoint, outcome }) => {
      if (outcome || !checkpoint) return outcome;
      return this.close(task, openTask(this.problem, task, checkpoint));
    });
    return this.proceed();
  }

  proceed(): Report {
    const deadline = performance.now() + SLICE_MS;
    for (;;) {
      const sequel = this.current ? this.work(this.current, deadline) : this.step(deadline);
      if (sequel) return { created: this.created.splice(0), advances: this.advances.splice(0), sequel };
    }
  }

  /** Null if the slice can go on. */
  private step(deadline: number): Sequel | null {
    const next = nextStep(this.problem, this.outcomes!, this.stop);
    if (next.status !== 'tasks') return { kind: 'end', ending: endingOf(next, this.stop, this.job) };
    const [kept, ...others] = next.tasks;
    this.created = this.created.concat(next.tasks);
    this.open(kept, null);
    if (others.length > 0) this.outcomes = null;
    // Other workers cannot begin on the rest until they are reported.
    return others.length > 0 || performance.now() > deadline ? { kind: 'continue', task: kept.index } : null;
  }

  /** Null if the slice can go on. */
  private work({ task, run }: { task: Task; run: TaskRun }, deadline: number): Sequel | null {
    const advance = this.advanceOf(task);
    if (!iterateUntil(deadline, run, advance)) {
      advance.checkpoint = run.checkpoint();
      return { kind: 'continue', task: task.index };
    }
    const outcome = this.close(task, run);
    this.current = null;
    this.outcomes?.push(outcome);
    return this.outcomes ? null : { kind: 'leave' };
  }

  private open(task: Task, checkpoint: Uint8Array | null): void {
    this.current = { task, run: openTask(this.problem, task, checkpoint) };
  }

  private close(task: Task, run: TaskRun): Uint8Array {
    return Object.assign(this.advanceOf(task), run.end(run.done ? undefined : this.stop)).outcome;
  }

  private advanceOf({ index, start }: Task): TaskAdvance {
    if (this.advances.at(-1)?.index !== index) {
      this.advances.push({
        index,
        start,
        iterates: [],
        checkpoint: null,
        outcome: null,
        summary: null,
        lastDuals: null,
      });
    }
    return this.advances.at(-1)!;
  }
}

/** Whether the run came to its end, rather than to the deadline or an interrupt. */
function iterateUntil(deadline: number, run: TaskRun, { iterates }: TaskAdvance): boolean {
  try {
    while (!run.done) {
      checkInterrupt();
      const iterate = run.step(checkInterrupt);
      if (iterate) iterates.push(iterate);
      if (performance.now() > deadline) break;
    }
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
  return run.done;
}
