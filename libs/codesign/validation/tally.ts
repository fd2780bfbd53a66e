// What is kept of any number of runs. Tallies are stored, are never changed, and merge in any grouping.
import { addTo } from '#linalg';

import type { Run } from './closed-loop.js';

/** A mean and the sum of squared deviations from it, which merge without cancellation (Chan, Golub and LeVeque). */
export interface Moments {
  readonly mean: number;
  readonly squares: number;
}

export interface Totals {
  /** The runs that did not diverge. All but `diverged` and `infeasibleSteps` is of those alone. */
  readonly count: number;
  readonly diverged: number;
  readonly infeasibleSteps: number;
  readonly cost: Moments;
  readonly estimationError: Moments;
  /** The sum of the runs' traces, and a few whole ones. Empty where there are none. */
  readonly traceSum: Float64Array;
  readonly traceSamples: readonly Float64Array[];
}

export interface Tally {
  readonly design: Totals;
  /** Both are null if there is no baseline. */
  readonly baseline: Totals | null;
  readonly difference: Totals | null;
}

export const NO_RUNS: Totals = {
  count: 0,
  diverged: 0,
  infeasibleSteps: 0,
  cost: { mean: 0, squares: 0 },
  estimationError: { mean: 0, squares: 0 },
  traceSum: new Float64Array(0),
  traceSamples: [],
};

export function totalsOf(run: Run, trace = NO_RUNS.traceSum, isSampled = false): Totals {
  const { infeasibleSteps } = run;
  if (run.diverged) return { ...NO_RUNS, diverged: 1, infeasibleSteps };
  return {
    count: 1,
    diverged: 0,
    infeasibleSteps,
    cost: { mean: run.cost, squares: 0 },
    estimationError: { mean: run.estimationError, squares: 0 },
    traceSum: trace,
    traceSamples: isSampled ? [trace] : [],
  };
}

function mergeTotals(a: Totals, b: Totals): Totals {
  const count = a.count + b.count;
  const share = count > 0 ? b.count / count : 0;
  const merge = (first: Moments, second: Moments): Moments => {
    const gap = second.mean - first.mean;
    return {
      mean: first.mean + share * gap,
      squares: first.squares + second.squares + a.count * share * gap * gap,
    };
  };
  const [longer, shorter] = a.count > 0 ? [a.traceSum, b.traceSum] : [b.traceSum, a.traceSum];
  return {
    count,
    diverged: a.diverged + b.diverged,
    infeasibleSteps: a.infeasibleSteps + b.infeasibleSteps,
    cost: merge(a.cost, b.cost),
    estimationError: merge(a.estimationError, b.estimationError),
    traceSum: shorter.length > 0 ? addTo(longer.slice(), shorter) : longer,
    traceSamples: b.traceSamples.length > 0 ? [...a.traceSamples, ...b.traceSamples] : a.traceSamples,
  };
}

export function mergeTallies(a: Tally, b: Tally): Tally {
  return {
    design: mergeTotals(a.design, b.design),
    baseline: a.baseline && b.baseline && mergeTotals(a.baseline, b.baseline),
    difference: a.difference && b.difference && mergeTotals(a.difference, b.difference),
  };
}
