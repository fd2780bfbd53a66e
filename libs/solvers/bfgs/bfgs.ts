// Projected BFGS over a box and smooth constraints, as a state machine: every step maps one plain state to
// the next, so a stored state resumes bit for bit. It needs a feasible first point, and every iterate is
// feasible. It converges when the projected gradient, or at a kink a mixture of nearby ones, is within the
// tolerance, and stalls when no step gains anything measurable before that.
import type { Matrix } from '#linalg';

import {
  BFGS_SETTINGS,
  type Box,
  type NearbyGradient,
  type Objective,
  type Region,
  type Sample,
  type SearchStatus,
  type StoppingRule,
} from './bfgs.types.js';
import { difference, scaledGradient, scaledStep, widths } from './box.js';
import { findDirection, lagrangianGradient } from './direction.js';
import { holdAtEdge } from './hold-at-edge.js';
import { firstHessian, updateHessian } from './hessian.js';
import { type LineSearch, noiseLevel, searchLine } from './line-search.js';
import { measureStationarity } from './stationarity.js';

export interface Descent<Detail> {
  readonly status: SearchStatus;
  readonly iteration: number;
  readonly current: Sample<Detail>;
  /** The figure that the tolerance bounds. */
  readonly stationarity: number;
  readonly multipliers: Float64Array;
  /** Whether the last line search, or the search as a whole, was stopped by points without a value. */
  readonly atEdge: boolean;
  /** Null until a step has been learnt from. */
  readonly hessian: Matrix | null;
  readonly nearby: readonly NearbyGradient[];
  readonly idleSteps: number;
  /** A narrower box that holds variables at an edge. */
  readonly held: Box | null;
  /** The value when the model was last discarded. Discarding it again needs progress since then. */
  readonly valueAtRestart: number;
  /** Keeps the tolerance meaningful for an objective whose minimum is zero. */
  readonly leastMagnitude: number;
}

export function beginDescent<Detail>(
  region: Region,
  rule: StoppingRule,
  first: Sample<Detail>,
  iteration = 0,
): Descent<Detail> {
  return assess(region, rule, {
    status: 'running',
    iteration,
    current: first,
    stationarity: Infinity,
    multipliers: new Float64Array(0),
    atEdge: false,
    hessian: null,
    nearby: [],
    idleSteps: 0,
    held: null,
    valueAtRestart: Infinity,
    leastMagnitude: 1e-8 * first.magnitude || 1,
  });
}

/** One line search. The iteration count rises only if it moved. */
export function stepDescent<Detail>(
  objective: Objective<Detail>,
  region: Region,
  rule: StoppingRule,
  state: Descent<Detail>,
): Descent<Detail> {
  const from = state.current;
  const limits = state.held ?? region;
  const model = state.hessian ?? firstHessian(region, from.x, from.gradient);
  const direction = findDirection(region, limits, from, model);
  if (!direction) return restartOrEnd(region, rule, state);

  const search = searchLine(objective, region, limits, from, direction);
  const { accepted, obstacle } = search;
  const to = accepted ?? from;
  const jammed = obstacle !== null && (state.atEdge || !accepted);
  const held = jammed ? holdAtEdge(objective, limits, to, obstacle) : null;
  const searched: Descent<Detail> = {
    ...state,
    atEdge: obstacle !== null,
    held: held ?? state.held,
    nearby: keepNearby(state, search),
  };
  if (!accepted) return held ? searched : restartOrEnd(region, rule, searched);

  const width = widths(region);
  const [before, after] = [from, to].map((sample) =>
    lagrangianGradient(region, sample, direction.multipliers),
  );
  const s = scaledStep(from.x, to.x, width);
  const y = scaledGradient(difference(after, before), width);
  const moved = assess(region, rule, {
    ...searched,
    iteration: state.iteration + 1,
    current: to,
    hessian: updateHessian(model, s, y, state.hessian === null),
  });
  const progressed = from.value - to.value > noiseLevel(to) || moved.stationarity < state.stationarity / 2;
  const idleSteps = progressed ? Math.max(state.idleSteps - 1, 0) : state.idleSteps + 1;
  const next = { ...moved, idleSteps };
  return next.status === 'running' && idleSteps >= BFGS_SETTINGS.idleSteps
    ? restartOrEnd(region, rule, next)
    : next;
}

function measure<Detail>(
  region: Region,
  state: Descent<Detail>,
  others: readonly NearbyGradient[],
): Descent<Detail> {
  const { x, gradient, magnitude } = state.current;
  const { residual, multipliers } = measureStationarity(region, x, [
    gradient,
    ...others.map((other) => other.gradient),
  ]);
  return { ...state, multipliers, stationarity: residual / Math.max(magnitude, state.leastMagnitude) };
}

function assess<Detail>(region: Region, rule: StoppingRule, state: Descent<Detail>): Descent<Detail> {
  const measured = measure(region, state, []);
  if (measured.stationarity <= rule.tolerance) return { ...measured, status: 'converged', atEdge: false };
  return state.iteration >= rule.maxIterations ? { ...measured, status: 'iteration-limit' } : measured;
}

/** The model leads nowhere. Either this is a minimum as far as can be told, or a fresh model gets a try. */
function restartOrEnd<Detail>(region: Region, rule: StoppingRule, state: Descent<Detail>): Descent<Detail> {
  const { current } = state;
  const within = ({ stationarity }: Descent<Detail>, resolvable: number): boolean =>
    stationarity <= Math.max(rule.tolerance, Math.min(resolvable, BFGS_SETTINGS.loosestTolerance));
  if (within(state, BFGS_SETTINGS.gradientErrorPerValueError * current.accuracy)) {
    return { ...state, status: 'converged', atEdge: false };
  }
  const measured = measure(region, state, state.nearby);
  const atKink = measured.stationarity < state.stationarity / 10;
  if (atKink && within(measured, BFGS_SETTINGS.kinkResolution * Math.sqrt(current.accuracy))) {
    return { ...measured, status: 'converged', atEdge: false };
  }

  const worthwhile = Math.max(10 * noiseLevel(current), 1e-3 * rule.tolerance * current.magnitude);
  if (state.valueAtRestart - current.value <= worthwhile) {
    return { ...measured, status: 'stalled', atEdge: state.atEdge || state.held !== null };
  }
  return { ...state, hessian: null, held: null, idleSteps: 0, valueAtRestart: current.value };
}

function keepNearby<Detail>(
  state: Descent<Detail>,
  { accepted, samples }: LineSearch<Detail>,
): NearbyGradient[] {
  const here = accepted ?? state.current;
  const reach = Math.max(BFGS_SETTINGS.nearby * here.magnitude, 100 * noiseLevel(here));
  const distance = ({ x, gradient }: NearbyGradient): number =>
    x.reduce(
      (sum, entry, i) =>
        sum + Math.abs(entry - here.x[i]) * Math.max(Math.abs(gradient[i]), Math.abs(here.gradient[i])),
      0,
    );
  return [...state.nearby, ...[state.current, ...samples].filter((sample) => sample !== here)]
    .filter((other) => distance(other) <= reach)
    .slice(-Math.min(2 * here.x.length + 10, 100))
    .map(({ x, gradient }) => ({ x, gradient }));
}
