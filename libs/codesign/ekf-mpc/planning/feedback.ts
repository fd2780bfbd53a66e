// On an unstable plant, an early input outweighs a late one by the growth over the horizon, and the planning
// problem is as ill conditioned as the square of that. Planning in v = u − K x, with the regulator's own gains,
// removes this and changes no solution (Rossiter, Kouvaritakis and Rice, "A numerically robust state-space
// approach to stable-predictive control strategies", 1998).
import {
  add,
  addIdentity,
  block,
  cholesky,
  choleskySolve,
  fromBlocks,
  identity,
  type Matrix,
  maxAbs,
  scale,
  transposeCongruence,
  zeros,
} from '#linalg';

import type { PlanData } from '../model/design-data.js';

/** Lets an input that has no cost and no effect have a gain of zero. */
const REGULARIZATION = 1e-12;

/** The finite-horizon LQR gains for these steps, each `[F B]`. */
export function regulatorGains(jacobians: readonly Matrix[], { weights, terminal }: PlanData): Matrix[] {
  const n = terminal.rows;
  const m = weights.rows - n;
  const gains: Matrix[] = [];
  let P = terminal;
  for (const jacobian of jacobians.toReversed()) {
    const joint = add(weights, transposeCongruence(jacobian, P));
    const byInput = block(joint, n, n, m, m);
    const L = cholesky(byInput) ?? cholesky(addIdentity(byInput, REGULARIZATION * maxAbs(byInput)));
    const K = L ? scale(-1, choleskySolve(L, block(joint, n, 0, m, n))) : zeros(m, n);
    gains.push(K);
    P = transposeCongruence(fromBlocks([[identity(n)], [K]]), joint);
  }
  return gains.reverse();
}
