// BFGS that also follows the edge of the objective's domain. A cost can fall all the way to where a cap or a γ
// becomes infeasible. If BFGS stalls there, a second search runs along the edge, and the first goes on from
// wherever that ends.
import { beginDescent, type Descent, stepDescent } from './bfgs.js';
import type { Objective, Region, Sample, StoppingRule } from './bfgs.types.js';
import { type Crossing, findCrossing } from './crossing.js';
import { edgeObjective, type OnEdge } from './edge-objective.js';
import { noiseLevel } from './line-search.js';

export interface SearchState<Detail> extends Descent<Detail> {
  readonly slide: { readonly crossing: Crossing; readonly descent: Descent<OnEdge<Detail>> } | null;
  /** Variables whose edge has been followed. They are tried again once the value is below `valueToBeat`. */
  readonly followed: readonly number[];
  readonly valueToBeat: number;
}

export function beginSearch<Detail>(
  region: Region,
  rule: StoppingRule,
  first: Sample<Detail>,
): SearchState<Detail> {
  return { ...beginDescent(region, rule, first), slide: null, followed: [], valueToBeat: Infinity };
}

/** One line search. The iteration count rises only if it moved. */
export function stepSearch<Detail>(
  objective: Objective<Detail>,
  region: Region,
  rule: StoppingRule,
  state: SearchState<Detail>,
): SearchState<Detail> {
  if (state.slide) return slide(objective, region, rule, state, state.slide);
  const next = { ...state, ...stepDescent(objective, region, rule, state) };
  return next.status === 'stalled' && next.atEdge ? beginSlide(objective, region, rule, next) : next;
}

function withAxisFixed(region: Region, axis: number, x: Float64Array): Region {
  return { ...region, lower: region.lower.with(axis, x[axis]), upper: region.upper.with(axis, x[axis]) };
}

function beginSlide<Detail>(
  objective: Objective<Detail>,
  region: Region,
  rule: StoppingRule,
  stalled: SearchState<Detail>,
): SearchState<Detail> {
  const { current } = stalled;
  const skipped = current.value < stalled.valueToBeat ? [] : stalled.followed;
  const crossing = findCrossing(objective, region, current, skipped);
  const level = { sample: current, place: current.x, slopes: new Float64Array(current.x.length) };
  const first = crossing && edgeObjective(objective, region, crossing)(current.x, level);
  if (!crossing || !first) return stalled;
  // The variables that tilt this edge would only find the same edge again.
  const sameEdge = [...first.detail.slopes.keys()].filter(
    (i) => i === crossing.axis || first.detail.slopes[i] !== 0,
  );
  return {
    ...stalled,
    status: 'running',
    slide: { crossing, descent: beginDescent(withAxisFixed(region, crossing.axis, current.x), rule, first) },
    followed: [...skipped, ...sameEdge],
    valueToBeat: current.value - Math.max(10 * noiseLevel(first), rule.tolerance * current.magnitude),
  };
}

function slide<Detail>(
  objective: Objective<Detail>,
  region: Region,
  rule: StoppingRule,
  state: SearchState<Detail>,
  { crossing, descent: before }: NonNullable<SearchState<Detail>['slide']>,
): SearchState<Detail> {
  const onEdge = edgeObjective(objective, region, crossing);
  const reduced = withAxisFixed(region, crossing.axis, before.current.x);
  const descent =
    before.status === 'running'
      ? stepDescent((x, near) => onEdge(x, near.detail), reduced, rule, before)
      : before;

  const { sample } = descent.current.detail;
  const moved = sample.value < state.current.value;
  const outer = moved ? { ...state, ...beginDescent(region, rule, sample, state.iteration + 1) } : state;
  if (outer.status !== 'running') return { ...outer, slide: null };
  return { ...outer, slide: descent.status === 'running' ? { crossing, descent } : null };
}
