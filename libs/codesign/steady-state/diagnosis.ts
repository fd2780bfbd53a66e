// Turns a route's failure into one that says what to change. It may cost many solves.
import type { Complex } from '#linalg';
import type { SteadyStateProblem } from '#problem';
import { findMarginalMode, findUnstabilizableMode, type HiddenMode } from '#solvers/riccati';

import type { InnerFailure, Interrupt } from '../inner/inner-problem.js';
import { failure, figure, located } from './failures.js';
import type { HalfProblem, Side } from './half.types.js';
import { findSmallestGamma } from './smallest-gamma.js';

const MAX_NAMED_STATES = 4;

function eigenvalueText({ re, im }: Complex): string {
  const size = Math.hypot(re, im);
  const real = figure(Math.abs(re) < 1e-9 * size ? 0 : re);
  return im < 1e-9 * size
    ? `eigenvalue ${real}`
    : `eigenvalues ${real} ± ${figure(im)}i of magnitude ${figure(size)}`;
}

function modeText({ value, states }: HiddenMode, document: SteadyStateProblem): string {
  const names = states.slice(0, MAX_NAMED_STATES).map((state) => document.states.names[state]);
  const others = states.length > names.length ? ` and ${states.length - names.length} more` : '';
  const sampled = document.discretization ? 'discrete-time ' : '';
  return `the mode with ${sampled}${eigenvalueText(value)} (in ${names.join(', ')}${others})`;
}

function unstabilizable(side: Side, mode: string): InnerFailure {
  return side === 'control'
    ? failure(
        'not-stabilizable',
        `The plant cannot be stabilised: no input reaches ${mode}. Add an input that acts on it, or make that mode stable.`,
      )
    : failure(
        'not-detectable',
        `The state cannot be estimated: no sensor sees ${mode}. Add a sensor that measures it, or make that mode stable.`,
      );
}

function marginal(side: Side, mode: string): InnerFailure {
  return failure(
    'marginal-mode',
    side === 'control'
      ? `The weights do not see ${mode}, which is on the unit circle, so the best regulator leaves it undamped. Give it some weight in weights.Q.`
      : `The noise does not excite ${mode}, which is on the unit circle, so the best filter never corrects it. Give it some variance in noise.W.`,
  );
}

export function explainFailure(
  found: InnerFailure,
  problem: HalfProblem,
  document: SteadyStateProblem,
  interrupt: Interrupt,
): InnerFailure {
  const { side, plants, gammaSquared } = problem;
  for (const [vertex, { A, B }] of plants.entries()) {
    const mode = findUnstabilizableMode(A, B, { interrupt });
    if (mode)
      return located(
        vertex ? `Vertex ${vertex} of inner.${side}` : null,
        unstabilizable(side, modeText(mode, document)),
      );
  }
  if (found.code === 'gamma-too-small' && typeof gammaSquared === 'number') {
    const smallest = findSmallestGamma(problem, interrupt);
    if (smallest.status === 'failed') return smallest.code === 'numerical' ? found : smallest;
    const stated = `inner.${side}.gammaSquared is ${figure(gammaSquared)}`;
    const advice = 'Raise it, or write {timesMinimal: 2} to follow the plant.';
    return smallest.value >= gammaSquared
      ? failure(
          'gamma-too-small',
          `The smallest feasible γ² is ${figure(smallest.value)} at this design, but ${stated}. ${advice}`,
        )
      : failure(
          'gamma-too-small',
          `The smallest feasible γ² is ${figure(smallest.value)} at this design, and ${stated}, too near it to solve. ${advice}`,
        );
  }
  if (
    found.message.includes('certificateMask') &&
    document.resolved.inner?.[side]?.certificateMask === undefined
  ) {
    const origin =
      'With none given, certificateMask is the block pattern that makes the gain keep its zeros.';
    return failure(found.code, `${found.message} ${origin}`);
  }
  const mode = found.code === 'infeasible' ? null : findMarginalMode(plants[0], { interrupt });
  return mode ? marginal(side, modeText(mode, document)) : found;
}
