// One start of the search: find a feasible first point, then take BFGS steps. An `evaluate` job is a start
// that ends at its first point.
import type { Cost, Termination } from '#contract';
import type { CompiledProblem } from '#problem';
import {
  beginSearch,
  restoreFeasibility,
  type SearchState,
  stepSearch,
  type StoppingRule,
} from '#solvers/bfgs';

import { innerProblemOf } from '../inner/inner-kinds.js';
import type { DesignPoint, Failure, InnerFailure, InnerReport } from '../inner/inner-problem.js';
import type { Iterate } from '../job/job.types.js';
import { allSensors } from '../search/design-terms.js';
import { type Evaluation, type Evaluator, isFailure, type Solved } from '../search/evaluator.js';
import { byName, sensorNumbers } from '../search/named-design.js';
import { earlyProbeCount, probePoint } from '../search/probes.js';
import {
  fromDesign,
  offZeroBounds,
  searchRegion,
  type SensorChoice,
  toPoint,
} from '../search/search-space.js';
import { packDuals } from '../storage/duals.js';
import type { TaskMachine } from './task-machine.js';

/** Past this, a start stores only the duals of its last iterate. Those of its first are always stored. */
export const DUALS_BUDGET_BYTES = 16 * 2 ** 20;
/** How often an infeasible first point halves its distance to the anchor, before the anchor itself is taken. */
const RETREATS = 6;

export interface StartSpec {
  readonly sensors: SensorChoice;
  readonly first: Float64Array;
  /** From the job's plan. Without one, the start calibrates, evaluates its first point and ends. */
  readonly plan: { readonly levels: unknown; readonly anchor: Float64Array } | null;
}

export interface StartState {
  readonly levels: unknown;
  readonly retreats: number;
  readonly search: SearchState<Solved> | null;
  readonly failure: Failure | null;
  readonly dualsBytes: number;
}

export interface StartEnd {
  readonly termination: Termination;
  readonly iteration: number;
  readonly point: DesignPoint;
  readonly cost: Cost;
  readonly gradient: Float64Array;
  readonly gradientKind: Solved['gradientKind'];
  readonly accuracy: number;
  readonly stationarity: number;
  readonly multipliers: Float64Array;
  readonly atEdge: boolean;
  readonly dualsLeftOut: boolean;
  readonly levels: unknown;
  readonly report: InnerReport;
}

/** Both are null for a start that was stopped before it had a feasible point. */
export interface StartOutcome {
  readonly end: StartEnd | null;
  readonly failure: Failure | null;
}

function ruleFor(problem: CompiledProblem, spec: StartSpec): StoppingRule {
  return spec.plan ? problem.search : { ...problem.search, maxIterations: 0 };
}

function begun(problem: CompiledProblem, spec: StartSpec, state: StartState, first: Evaluation): StartState {
  return {
    ...state,
    search: beginSearch(searchRegion(problem, spec.sensors), ruleFor(problem, spec), first),
  };
}

function evaluateOnly(evaluator: Evaluator, spec: StartSpec, state: StartState): StartState {
  const calibration = evaluator.calibrate();
  if (isFailure(calibration)) return { ...state, failure: calibration };
  const { levels } = calibration;
  const solved = evaluator.evaluate({ point: { design: spec.first }, levels, explain: true });
  return isFailure(solved)
    ? { ...state, failure: solved }
    : begun(evaluator.problem, spec, { ...state, levels }, solved);
}

/** The start's own first point, and then points ever nearer to the anchor. */
function retreats(first: Float64Array, anchor: Float64Array): Float64Array[] {
  if (first.every((entry, i) => entry === anchor[i])) return [anchor];
  const path = [first];
  while (path.length <= RETREATS) path.push(path[path.length - 1].map((entry, i) => (entry + anchor[i]) / 2));
  return [...path, anchor];
}

function seekFeasible(
  evaluator: Evaluator,
  spec: StartSpec,
  anchor: Float64Array,
  state: StartState,
): StartState {
  const { problem } = evaluator;
  const path = retreats(spec.first, fromDesign(problem, spec.sensors, anchor));
  const probes = state.retreats - (path.length - 1);
  const candidate = probes > 0 ? probePoint(problem, probes) : path[state.retreats];
  const { x, feasible } = restoreFeasibility(searchRegion(problem, spec.sensors), candidate);
  // The anchor is feasible with every sensor. With fewer, another design may still meet a γ, so the set's start
  // from `at` goes on to the probes. It does not for an undetectable set, which seldom depends on the design.
  const mayProbe =
    typeof spec.sensors !== 'string' && spec.first.every((entry, i) => entry === problem.parameters.at[i]);
  const isLastTry = probes === (mayProbe ? earlyProbeCount(problem) - 1 : 0);
  const solved = feasible
    ? evaluator.evaluate({
        point: toPoint(problem, spec.sensors, x),
        levels: state.levels,
        explain: probes === 0 || isLastTry,
      })
    : ({
        status: 'failed',
        code: 'infeasible',
        message: 'This start found no design that meets the constraints.',
      } as const);
  if (!isFailure(solved)) return begun(problem, spec, state, solved);
  return isLastTry || (probes === 0 && solved.code === 'not-detectable')
    ? { ...state, failure: solved }
    : { ...state, retreats: state.retreats + 1 };
}

function descend(
  evaluator: Evaluator,
  spec: StartSpec,
  state: StartState,
  search: SearchState<Solved>,
): StartState {
  const { problem } = evaluator;
  const region = searchRegion(problem, spec.sensors);
  const objective = (x: Float64Array, near: Evaluation): Evaluation | null => {
    const solveAt = (place: Float64Array): Evaluation | InnerFailure =>
      evaluator.evaluate({
        point: toPoint(problem, spec.sensors, place),
        levels: state.levels,
        warmStart: near.detail.solution,
        explain: false,
      });
    let solved = solveAt(x);
    const inside = isFailure(solved) && solved.code === 'not-finite' && offZeroBounds(region, x);
    if (inside) solved = solveAt(inside);
    // The search takes the point just inside for the bound itself. The result names the one that was solved.
    return isFailure(solved) ? null : { ...solved, x };
  };
  return { ...state, search: stepSearch(objective, region, ruleFor(problem, spec), search) };
}

function toIterate(
  { problem, evaluations }: Evaluator,
  search: SearchState<Solved>,
  duals: Uint8Array | null,
): Iterate {
  const { point, cost } = search.current.detail;
  const selected = sensorNumbers(point.sensors ?? allSensors(problem));
  const affordable = problem.task === 'evaluate' || selected.length <= (problem.sensors?.atMost ?? Infinity);
  return {
    iteration: search.iteration,
    design: byName(problem, point.design),
    cost,
    gradient: byName(problem, search.current.gradient),
    stationarity: search.stationarity,
    evaluations,
    sensors: problem.sensors && { selected, ...(point.sensorGains && { gains: [...point.sensorGains] }) },
    buildable: affordable && !point.sensorGains,
    duals,
  };
}

export const startTask: TaskMachine<StartSpec, StartState, StartOutcome> = {
  begin: (_, { plan }) => ({
    levels: plan?.levels ?? null,
    retreats: 0,
    search: null,
    failure: null,
    dualsBytes: 0,
  }),

  isDone: (_, { search, failure }) => failure !== null || (search !== null && search.status !== 'running'),

  step(evaluator, spec, before) {
    let state: StartState;
    if (before.search) state = descend(evaluator, spec, before, before.search);
    else if (spec.plan) state = seekFeasible(evaluator, spec, spec.plan.anchor, before);
    else state = evaluateOnly(evaluator, spec, before);

    const { search } = state;
    if (!search || search.iteration === before.search?.iteration) return { state };
    if (state.dualsBytes > DUALS_BUDGET_BYTES) return { state, iterate: toIterate(evaluator, search, null) };
    const duals = packDuals(evaluator.problem, search.current.detail);
    const dualsBytes = state.dualsBytes + duals.length;
    const fits = dualsBytes <= DUALS_BUDGET_BYTES || search.iteration === 0;
    return { state: { ...state, dualsBytes }, iterate: toIterate(evaluator, search, fits ? duals : null) };
  },

  end(problem, spec, { search, failure, levels, dualsBytes }, stop) {
    if (!search) {
      const error = failure && { code: failure.code, message: failure.message };
      return {
        outcome: { end: null, failure: error },
        summary: { termination: stop ?? 'failed', end: null, error },
      };
    }
    const { iteration, stationarity, multipliers, atEdge, current } = search;
    const { gradient, accuracy, detail } = current;
    const { point, cost, gradientKind } = detail;
    const ownEnding = search.status === 'running' ? (stop ?? 'cancelled') : search.status;
    const termination = spec.plan ? ownEnding : 'evaluated';
    const dualsLeftOut = dualsBytes > DUALS_BUDGET_BYTES && iteration > 0;
    const report = innerProblemOf(problem).report(point, detail.solution);
    return {
      outcome: {
        end: {
          termination,
          iteration,
          point,
          cost,
          gradient,
          gradientKind,
          accuracy,
          stationarity,
          multipliers,
          atEdge,
          dualsLeftOut,
          levels,
          report,
        },
        failure: null,
      },
      summary: { termination, end: { iteration, design: byName(problem, point.design), cost }, error: null },
      lastDuals: dualsLeftOut ? packDuals(problem, detail) : undefined,
    };
  },
};
