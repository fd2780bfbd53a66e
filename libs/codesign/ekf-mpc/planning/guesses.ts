// Where the search for a plan starts, and starts again. A nonlinear model may have no value along the first
// guess, and a symmetric one may be stationary there without being at a minimum.
import { addProduct, addTo, copy, fromFunction, rowViews } from '#linalg';

import type { Guess, Plan } from '../plan.types.js';
import type { Planner } from './planner.js';

/** An input is dormant if its whole effect on the cost is below this share. A nudge has this larger effect. */
const DORMANT_SHARE = 1e-14;
const NUDGE_SHARE = 1e-4;
/** How far an unbounded input is moved off its reference, for lack of any scale. */
const BLIND_OFFSET = 1e-2;

/** Fixed numbers in [-1, 1] with no pattern that a plant's symmetry could share. */
function scatter(index: number): number {
  return Math.cos(index * index + 0.5);
}

export function referenceGuess({ data }: Planner): Guess {
  return { inputs: data.values.inputReference, means: data.values.stateReference };
}

/** What the saturated regulator of the first step's linearisation would do. */
export function regulatorGuess(planner: Planner): Guess {
  const { horizon, data } = planner;
  const { model, states } = horizon;
  const gains = planner.gains();
  const inputs = copy(data.values.inputReference);
  const references = rowViews(data.values.stateReference);
  rowViews(inputs).forEach((input, k) => {
    addProduct(input, gains[k], addTo(states[k].mean.slice(), references[k], -1));
    model.advance(k, states[k], data.bounds.saturate(input), states[k + 1], false);
  });
  return { inputs, means: copy(horizon.means) };
}

/** Inputs well inside their bounds, and none of them zero. */
export function interiorGuess({ data }: Planner): Guess {
  const { inputReference, stateReference } = data.values;
  const { rows, cols } = inputReference;
  const inputs = fromFunction(rows, cols, (k, i) => {
    const [lower, upper, offset] = [data.bounds.lower[i], data.bounds.upper[i], scatter(k * cols + i)];
    if (Number.isFinite(upper - lower)) return lower + (0.55 + 0.04 * offset) * (upper - lower);
    const nearest = Math.min(Math.max(inputReference.data[k * cols + i], lower), upper);
    return (
      nearest + (upper < Infinity ? -1 : 1) * BLIND_OFFSET * (2 + offset) * Math.max(1, Math.abs(nearest))
    );
  });
  return { inputs, means: stateReference };
}

/** The plan with its dormant inputs disturbed, or null if it has none. `curvature` is the Hessian's diagonal. */
export function nudgedGuess({ data }: Planner, plan: Plan, curvature: Float64Array): Guess | null {
  const inputs = copy(plan.inputs);
  const { rows, cols } = inputs;
  const cost = Math.abs(plan.control) + Math.abs(plan.estimation);
  let isNudged = false;
  for (let channel = 0; channel < cols; channel++) {
    const entries = Array.from({ length: rows }, (_, k) => k * cols + channel).filter(
      (i) => curvature[i] > 0,
    );
    const isDormant = (i: number): boolean =>
      Math.abs(plan.multipliers.bounds.data[i]) <= Math.sqrt(DORMANT_SHARE * cost * curvature[i]) &&
      curvature[i] * (inputs.data[i] - data.values.inputReference.data[i]) ** 2 < DORMANT_SHARE * cost;
    if (!entries.every(isDormant)) continue;
    for (const i of entries)
      inputs.data[i] += scatter(i) * Math.sqrt((NUDGE_SHARE * cost) / (rows * curvature[i]));
    isNudged ||= entries.length > 0;
  }
  return isNudged ? { inputs, means: plan.means, multipliers: plan.multipliers } : null;
}
