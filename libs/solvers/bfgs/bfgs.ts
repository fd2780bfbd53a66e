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
import { keepNearby, surround } from './kink.js';
import { noiseLevel, searchLine } from './line-search.js';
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
  if (!direction) return restartOrEnd(objective, region, rule, state);

  const search = searchLine(objective, region, limits, from, direction);
  const { accepted, obstacle } = search;
  const to = accepted ?? from;
  const jammed = obstacle !== null && (state.atEdge || !accepted);
  const held = jammed ? holdAtEdge(objective, limits, to, obstacle) : null;
  const searched: Descent<Detail> = {
    ...state,
    atEdge: obstacle !== null,
    held: held ?? state.held,
    nearby: keepNearby(to, [...state.nearby, ...[from, ...search.samples].filter((sample) => sample !== to)]),
  };
  if (!accepted) return held ? searched : restartOrEnd(objective, region, rule, searched);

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
    ? restartOrEnd(objective, region, rule, next)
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
  if (measured.stationarity <= rule.tolerance) return converged(measured);
  return state.iteration >= rule.maxIterations ? { ...measured, status: 'iteration-limit' } : measured;
}

/** The tolerance, or the gradient that inexact solves can resolve if that is more. */
function toleranceFor(rule: StoppingRule, resolvable: number): number {
  return Math.max(rule.tolerance, Math.min(resolvable, BFGS_SETTINGS.loosestTolerance));
}

function kinkTolerance(rule: StoppingRule, { accuracy }: Sample): number {
  return toleranceFor(rule, BFGS_SETTINGS.kinkResolution * Math.sqrt(accuracy));
}

/** The least gain that is worth going on for. */
function worthwhile(rule: StoppingRule, current: Sample): number {
  return Math.max(10 * noiseLevel(current), 1e-3 * rule.tolerance * current.magnitude);
}

function converged<Detail>(state: Descent<Detail>): Descent<Detail> {
  return { ...state, status: 'converged', atEdge: false };
}

/** The model leads nowhere. Either this is a minimum as far as can be told, or a fresh model gets a try. */
function restartOrEnd<Detail>(
  objective: Objective<Detail>,
  region: Region,
  rule: StoppingRule,
  state: Descent<Detail>,
): Descent<Detail> {
  const { current } = state;
  const resolvable = BFGS_SETTINGS.gradientErrorPerValueError * current.accuracy;
  if (state.stationarity <= toleranceFor(rule, resolvable)) return converged(state);
  const measured = measure(region, state, state.nearby);
  const atKink = measured.stationarity < state.stationarity / 10;
  if (atKink && measured.stationarity <= kinkTolerance(rule, current)) return converged(measured);
  if (state.valueAtRestart - current.value > worthwhile(rule, current)) {
    return { ...state, hessian: null, held: null, idleSteps: 0, valueAtRestart: current.value };
  }
  if (state.atEdge || state.held) return { ...measured, status: 'stalled', atEdge: true };
  return lookAround(objective, region, rule, state);
}

/** The last resort: gradients from every side either show a minimum, or a way on that the model missed. */
function lookAround<Detail>(
  objective: Objective<Detail>,
  region: Region,
  rule: StoppingRule,
  state: Descent<Detail>,
): Descent<Detail> {
  const { current } = state;
  const tolerance = kinkTolerance(rule, current);
  const { nearby, wayDown } = surround(
    objective,
    region,
    current,
    state.nearby,
    tolerance * current.magnitude,
  );
  const measured = measure(region, state, nearby);
  if (measured.stationarity <= tolerance) return converged(measured);
  const direction = wayDown && { step: wayDown, multipliers: measured.multipliers };
  const to = direction && searchLine(objective, region, region, current, direction).accepted;
  if (!to || current.value - to.value <= worthwhile(rule, current)) return { ...measured, status: 'stalled' };
  return assess(region, rule, {
    ...state,
    iteration: state.iteration + 1,
    current: to,
    nearby: keepNearby(to, [...nearby, current]),
    hessian: null,
    idleSteps: 0,
  });
}
