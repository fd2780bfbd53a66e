// Evaluates a list of points without searching: candidate sensor sets, or the steps of a gradient check.
import type { Cost } from '#contract';

import { innerProblemOf } from '../inner/inner-kinds.js';
import type { DesignPoint } from '../inner/inner-problem.js';
import { isFailure, type Solved } from '../search/evaluator.js';
import type { TaskMachine } from './task-machine.js';

export interface ScreenSpec {
  readonly levels: unknown;
  readonly points: readonly DesignPoint[];
  readonly withEstimationError: boolean;
}

/** Null where the point is infeasible. */
export type Screened = {
  readonly cost: Cost;
  readonly accuracy: number;
  readonly estimationError: number | null;
} | null;

export interface ScreenState {
  readonly results: readonly Screened[];
  readonly last: Solved | null;
}

export const screenTask: TaskMachine<ScreenSpec, ScreenState, readonly Screened[]> = {
  begin: () => ({ results: [], last: null }),
  isDone: ({ points }, { results }) => results.length === points.length,
  step(evaluator, { levels, points, withEstimationError }, { results, last }) {
    const point = points[results.length];
    const sameDesign = last?.point.design.every((entry, i) => entry === point.design[i])
      ? last.solution
      : undefined;
    const solved = evaluator.evaluate({ point, levels, sameDesign, explain: false });
    if (isFailure(solved)) return { state: { results: [...results, null], last } };
    const { accuracy, detail } = solved;
    const estimationError = withEstimationError
      ? innerProblemOf(evaluator.problem).report(point, detail.solution).estimationError
      : null;
    return {
      state: { results: [...results, { cost: detail.cost, accuracy, estimationError }], last: detail },
    };
  },
  end: (_problem, _spec, { results }) => ({ outcome: results }),
};
