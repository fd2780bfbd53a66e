// The envelope theorem: the optimal cost changes with the design as the Lagrangian does at a fixed plan.
import { add, addOuterProduct, addTo, block, copy, type Matrix, scale, symmetrize, zeros } from '#linalg';

import type { Derivatives } from '../filter/information.types.js';
import type { PlanGradient, PlanMultipliers } from '../plan.types.js';
import type { Observer } from './horizon.js';
import type { Planner } from './planner.js';

/** One backward pass over the plan that is rolled out, and one through the design's expressions. */
export function differentiatePlan(
  planner: Planner,
  multipliers: PlanMultipliers,
  observer?: Observer,
): { gradient: PlanGradient; sensitivities: Record<string, Matrix> } {
  const { horizon, model, sensors } = planner;
  const data = planner.data.clearDerivatives();
  const derivatives = { data, F: zeros(model.n), H: zeros(sensors.length, model.n) };
  horizon.sweep({ withCost: true, multipliers, derivatives, observer });
  horizon.costs.differentiateByData(horizon.states, derivatives);
  addTo(data.mean.data, horizon.costates[0].mean);
  addTo(data.covariance.data, horizon.costates[0].covariance.data);
  multipliers.bounds.data.forEach((multiplier, i) => {
    (multiplier > 0 ? data.inputMax : data.inputMin).data[i % model.m] -= multiplier;
  });
  const sensitivities = matrixSensitivities(planner, derivatives);
  return { gradient: planner.data.gradient(), sensitivities };
}

/** By the matrices of the discrete-time problem. Only a linear plant has an A, a B and a C. */
function matrixSensitivities(
  { horizon, model }: Planner,
  { data, F, H }: Derivatives,
): Record<string, Matrix> {
  const { n, m, scenario } = model;
  const { weights } = scenario.model;
  const running = add(block(data.weights, 0, 0, n, n), data.Q);
  const isTerminalQ = weights.terminal.entries.every((entry, i) => entry === weights.Q.entries[i]);
  const all: Record<string, Matrix> = {
    Q: isTerminalQ ? add(running, data.terminal) : running,
    R: block(data.weights, n, n, m, m),
    N: scale(2, block(data.weights, 0, n, n, m)),
    W: copy(data.W),
    V: symmetrize(data.V),
  };
  if (model.isLinear) {
    Object.assign(all, { A: F, B: zeros(n, m), C: H });
    horizon.stageInputs.forEach((input, k) => {
      addOuterProduct(all.A, horizon.costates[k + 1].mean, horizon.states[k].mean);
      addOuterProduct(all.B, horizon.costates[k + 1].mean, input);
    });
  }
  return Object.fromEntries(Object.entries(all).filter(([, { data }]) => data.length > 0));
}
