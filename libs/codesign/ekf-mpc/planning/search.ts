import { copy, rowViews } from '#linalg';
import type { SqpStatus } from '#solvers/sqp';

import { estimateGrowthAlong } from '../model/growth.js';

import type { Guess } from '../plan.types.js';
import { SETTINGS } from '../settings.js';
import { infeasibility } from './diagnose.js';
import type { PlanProgram } from './plan-program.js';
import type { Planner } from './planner.js';

export interface SearchEnd {
  /** Rolled out and differentiated at the plan that was reached. */
  readonly program: PlanProgram;
  readonly reached: Required<Guess>;
  readonly status: SqpStatus;
}

/**
 * Optimises from a guess. Gains that stabilise one path may not suit the path that the search has moved to, so
 * a long search stops now and then to take new ones along it, as differential dynamic programming does.
 */
export function searchForPlan(planner: Planner, guess: Guess, withFeedback: boolean): SearchEnd {
  const { horizon } = planner;
  const [first, ...later] = SETTINGS.rounds;
  let end = searchRound(planner, guess, withFeedback, first);
  for (const iterations of later) {
    if (end.status === 'solved' || end.program.isQuadratic) break;
    const jacobians = horizon.stageInputs.map((_, k) => horizon.model.jacobian(k));
    const needsFeedback =
      end.program.hasFeedback || estimateGrowthAlong(jacobians) > SETTINGS.troublingGrowth;
    if (end.status === 'stalled' && !needsFeedback) break;
    const { cost, costScale } = end.program;
    end = searchRound(planner, end.reached, needsFeedback, iterations);
    if (planner.model.hasKinks && Math.abs(cost - end.program.cost) < SETTINGS.gainAtKink * costScale) break;
  }
  if (!end.program.hasFeedback) return end;

  // An audit has only the stored plan to take gains from, so the costates are found under those same gains.
  // And under feedback, an input on its bound is there only to within rounding.
  const { reached } = end;
  if (end.status === 'solved')
    for (const input of rowViews(reached.inputs)) planner.data.bounds.saturate(input);
  const { fault } = end.program;
  const program = planner.pose(true, reached);
  const means = rowViews(reached.means);
  horizon.rollOut(program.variablesOf(reached), true, (k, { mean }) => mean.set(means[k]));
  program.readHorizon();
  if (!program.differentiate()) throw program.lastFault();
  program.curvature();
  program.fault = fault;
  return end;
}

function searchRound(
  planner: Planner,
  guess: Guess,
  withFeedback: boolean,
  maxIterations: number,
): SearchEnd {
  const { horizon, positivity } = planner;
  const program = planner.pose(withFeedback, guess.multipliers && guess);
  const { status, x, multipliers, conflict } = planner.optimize(program, program.variablesOf(guess), {
    activeSet: guess.multipliers && program.activeSetOf(guess.multipliers),
    tolerance: positivity ? SETTINGS.sdpPlanTolerance : SETTINGS.planTolerance,
    maxIterations,
  });
  if (status === 'infeasible') throw infeasibility(planner, program, conflict);
  if (status === 'not-finite' || (program.isQuadratic && !program.evaluate(x, true))) {
    throw program.lastFault();
  }
  const reached = {
    inputs: copy(horizon.inputs),
    means: copy(horizon.means),
    multipliers: program.multipliersOf(multipliers, positivity?.multipliers ?? []),
  };
  return { program, reached, status };
}
