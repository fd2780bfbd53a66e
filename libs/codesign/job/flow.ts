// A job is written as a generator that yields a round of tasks and is given their outcomes. It does no
// solving itself, so replaying it over the stored outcomes is cheap, and no worker holds any of a job's state.
import type { GradientCheck, SensorResult, ValidationReport, Warning } from '#contract';
import type { CompiledProblem } from '#problem';

import type { DesignPoint, Failure } from '../inner/inner-problem.js';
import { allSensors } from '../search/design-terms.js';
import type { SensorChoice } from '../search/search-space.js';
import type { TASK_MACHINES } from '../tasks/open-task.js';
import type { Plan } from '../tasks/plan.task.js';
import type { Screened } from '../tasks/screen.task.js';
import type { StartEnd, StartOutcome } from '../tasks/start.task.js';
import type { Task } from './job.types.js';

type Machine<Kind extends Task['kind']> = (typeof TASK_MACHINES)[Kind];

export interface TaskRequest<Kind extends Task['kind'] = Task['kind']> {
  readonly kind: Kind;
  readonly purpose: string;
  readonly spec: Parameters<Machine<Kind>['end']>[1];
}

type OutcomeOf<Kind extends Task['kind']> = ReturnType<Machine<Kind>['end']>['outcome'];

export type Flow<Result> = Generator<TaskRequest[], Result, unknown[]>;

export interface StartRecord extends StartOutcome {
  readonly start: number;
  readonly sensors: SensorChoice;
}

export type FeasibleStart = StartRecord & { readonly end: StartEnd };

/** What a job has found so far. A job that is stopped gets its result from this too. */
export interface Findings {
  readonly problem: CompiledProblem;
  readonly starts: StartRecord[];
  readonly warnings: Warning[];
  plan?: Plan;
  failure?: Failure;
  frontier?: SensorResult['frontier'];
  gradientCheck?: GradientCheck;
  validation?: ValidationReport;
}

export type PlannedFindings = Findings & { plan: Plan };

/** Runs the tasks side by side. */
export function* runAll<Kind extends Task['kind']>(requests: TaskRequest<Kind>[]): Flow<OutcomeOf<Kind>[]> {
  return requests.length === 0 ? [] : ((yield requests) as OutcomeOf<Kind>[]);
}

/** Few enough to spread over the workers, and enough to share the solve that sensors do not affect. */
const POINTS_PER_SCREEN = 16;

export function* screen(
  { plan }: PlannedFindings,
  purpose: string,
  points: DesignPoint[],
  withEstimationError = false,
): Flow<Screened[]> {
  const requests: TaskRequest<'screen'>[] = [];
  for (let first = 0; first < points.length; first += POINTS_PER_SCREEN) {
    const spec = {
      levels: plan.levels,
      points: points.slice(first, first + POINTS_PER_SCREEN),
      withEstimationError,
    };
    requests.push({ kind: 'screen', purpose, spec });
  }
  return (yield* runAll(requests)).flat();
}

/** The fitted outputs of a start, or null for a relaxation. */
export function fittedSensors(
  problem: CompiledProblem,
  { sensors }: Pick<StartRecord, 'sensors'>,
): readonly number[] | null {
  if (sensors === 'relaxed') return null;
  return sensors === 'all' ? allSensors(problem) : sensors;
}

export function feasibleStarts(starts: readonly StartRecord[]): FeasibleStart[] {
  return starts.filter((start): start is FeasibleStart => start.end !== null);
}

/** Ties go to the lowest index. */
export function cheapest(starts: readonly StartRecord[]): FeasibleStart | null {
  return feasibleStarts(starts).reduce<FeasibleStart | null>(
    (best, start) => (best && best.end.cost.total <= start.end.cost.total ? best : start),
    null,
  );
}

export function startsFitting({ problem, starts }: Findings, sensors: readonly number[]): StartRecord[] {
  const key = sensors.join();
  return starts.filter((start) => fittedSensors(problem, start)?.join() === key);
}

/** The best design that could be built. */
export function bestStart({ problem, starts }: Findings): FeasibleStart | null {
  const atMost =
    problem.task === 'optimize' && problem.sensors ? problem.sensors.atMost : problem.outputCount;
  return cheapest(starts.filter((start) => (fittedSensors(problem, start)?.length ?? Infinity) <= atMost));
}
