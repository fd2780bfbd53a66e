// What every start needs first: the relative caps as numbers, the baseline, and one feasible design to fall
// back on. If there is none to be found, the job fails here.
import type { Cost } from '#contract';
import { restoreFeasibility } from '#solvers/bfgs';

import { innerProblemOf } from '../inner/inner-kinds.js';
import type { Failure, ScenarioReport } from '../inner/inner-problem.js';
import { explainConflict } from '../search/conflict.js';
import { brokenConstraints, designRegion } from '../search/design-terms.js';
import { type Evaluator, isFailure } from '../search/evaluator.js';
import { probeCount, probePoint } from '../search/probes.js';
import type { TaskMachine } from './task-machine.js';

export interface Baseline {
  readonly cost: Cost;
  readonly gradient: Float64Array;
  readonly accuracy: number;
  /** Its gains. Empty unless the job validates. */
  readonly scenarios: ScenarioReport[];
}

export interface Plan {
  readonly levels: unknown;
  /** Null if the inner problem has no solution at `at`. It may still break a constraint. */
  readonly baseline: Baseline | null;
  readonly baselineFailure: Failure | null;
  /** A feasible design with every sensor: the baseline, if that is feasible. */
  readonly anchor: Float64Array;
}

export interface PlanState extends Omit<Plan, 'anchor'> {
  readonly anchor: Float64Array | null;
  /** How many designs have been tried for an anchor, or -1 before the baseline. */
  readonly probes: number;
  /** Why the first design that met the constraints had no value. */
  readonly probeFailure: Failure | null;
  readonly failure: Failure | null;
}

function solveBaseline(evaluator: Evaluator, state: PlanState): PlanState {
  const { problem } = evaluator;
  const calibration = evaluator.calibrate();
  if (isFailure(calibration)) return { ...state, failure: calibration };
  const { levels } = calibration;
  const point = { design: problem.parameters.at };
  const solved = evaluator.evaluate({ point, levels, explain: true });
  const meetsConstraints = brokenConstraints(problem, point.design).length === 0;
  const next = { ...state, levels, probes: meetsConstraints ? 1 : 0 };
  if (isFailure(solved))
    return { ...next, baselineFailure: solved, probeFailure: meetsConstraints ? solved : null };

  const { gradient, accuracy, detail } = solved;
  const scenarios = problem.validation
    ? innerProblemOf(problem).report(point, detail.solution).scenarios
    : [];
  return {
    ...next,
    baseline: { cost: detail.cost, gradient, accuracy, scenarios },
    anchor: meetsConstraints ? point.design : null,
  };
}

function probe(evaluator: Evaluator, state: PlanState): PlanState {
  const { problem } = evaluator;
  const next = { ...state, probes: state.probes + 1 };
  const { x, feasible } = restoreFeasibility(designRegion(problem), probePoint(problem, state.probes));
  if (!feasible) return next;
  const solved = evaluator.evaluate({
    point: { design: x },
    levels: state.levels,
    explain: !state.probeFailure,
  });
  return isFailure(solved) ? { ...next, probeFailure: state.probeFailure ?? solved } : { ...next, anchor: x };
}

function giveUp(
  { problem, interrupt }: Evaluator,
  { probeFailure, baselineFailure, probes }: PlanState,
): Failure {
  if (probeFailure) {
    const elsewhere =
      probes > 1
        ? ` No other design tried within the bounds${problem.constraints.length ? ' and constraints' : ''} was feasible either.`
        : '';
    return { code: probeFailure.code, message: probeFailure.message + elsewhere };
  }
  const isDefined = designRegion(problem).constraints.linearize(problem.parameters.at) !== null;
  return !isDefined && baselineFailure ? baselineFailure : explainConflict(problem, interrupt);
}

export const planTask: TaskMachine<null, PlanState, Plan | Failure | null> = {
  begin: () => ({
    levels: null,
    baseline: null,
    baselineFailure: null,
    anchor: null,
    probes: -1,
    probeFailure: null,
    failure: null,
  }),
  isDone: (_, { anchor, failure }) => anchor !== null || failure !== null,
  step(evaluator, _, state) {
    if (state.probes < 0) return { state: solveBaseline(evaluator, state) };
    if (state.probes < probeCount(evaluator.problem)) return { state: probe(evaluator, state) };
    return { state: { ...state, failure: giveUp(evaluator, state) } };
  },
  end: (_problem, _spec, { levels, baseline, baselineFailure, anchor, failure }) => ({
    outcome: anchor ? { levels, baseline, baselineFailure, anchor } : failure,
  }),
};
