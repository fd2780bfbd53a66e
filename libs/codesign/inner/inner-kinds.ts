import type { CompiledProblem } from '#problem';

import { ekfMpc } from '../ekf-mpc/index.js';
import { steadyState } from '../steady-state/index.js';
import type { InnerKind, InnerProblem } from './inner-problem.js';

/** By `inner.kind`. A new inner problem is a folder, and a line here. */
export const INNER_KINDS: Record<CompiledProblem['kind'], InnerKind<CompiledProblem>> = {
  'steady-state': steadyState,
  'ekf-mpc': ekfMpc,
};

/** Builds once for each compiled problem what `create` makes of it. */
export function perProblem<Built>(
  create: (problem: CompiledProblem) => Built,
): (problem: CompiledProblem) => Built {
  const built = new WeakMap<CompiledProblem, Built>();
  return (problem) => {
    if (!built.has(problem)) built.set(problem, create(problem));
    return built.get(problem) as Built;
  };
}

export const innerProblemOf = perProblem((problem): InnerProblem =>
  INNER_KINDS[problem.kind].create(problem),
);
