import {
  type FeasibleStart,
  cheapest,
  type Flow,
  type PlannedFindings,
  runAll,
  screen,
  startsFitting,
} from '../job/flow.js';
import { multiStart } from '../job/starts.flow.js';
import type { Screened } from '../tasks/screen.task.js';

/** Outputs from 0, ascending. */
export type SensorSet = readonly number[];

export function without(set: SensorSet, output: number): SensorSet {
  return set.filter((other) => other !== output);
}

export function including(set: SensorSet, output: number): SensorSet {
  return [...set, output].sort((a, b) => a - b);
}

/** Every set of `size` out of `count` outputs, in lexicographic order. */
export function* setsOfSize(count: number, size: number, first = 0): Generator<SensorSet> {
  if (size === 0) yield [];
  else {
    for (let output = first; output <= count - size; output++) {
      for (const rest of setsOfSize(count, size - 1, output + 1)) yield [output, ...rest];
    }
  }
}

export function screenSets(
  findings: PlannedFindings,
  sets: readonly SensorSet[],
  design: Float64Array,
): Flow<Screened[]> {
  return screen(
    findings,
    'compare sensor sets',
    sets.map((sensors) => ({ design, sensors })),
  );
}

/** Runs the document's starts for each set, once however often it is asked for. */
export class Codesigner {
  private readonly searched = new Set<string>();

  constructor(readonly findings: PlannedFindings) {}

  *codesign(sets: readonly SensorSet[]): Flow<void> {
    const fresh = sets.filter((set) => !this.searched.has(set.join()) && this.searched.add(set.join()));
    yield* runAll(fresh.flatMap((set) => multiStart(this.findings, set)));
  }

  bestWith(set: SensorSet): FeasibleStart | null {
    return cheapest(startsFitting(this.findings, set));
  }
}
