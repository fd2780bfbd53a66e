// How fast the step at the prior grows over the horizon, and how much of that the discretisation made up.
import { block, type Complex, eigenvalues, identity, type Matrix, multiply } from '#linalg';

import { rounded } from '../plan-fault.js';
import type { PlanModel } from './plan-model.js';

/** Roughly the spectral radius. The geometric mean of two opposite entries does not depend on the states' units. */
function roughRadius({ rows: n, data }: Matrix): number {
  let largest = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) largest = Math.max(largest, Math.abs(data[i * n + j] * data[j * n + i]));
  }
  return Number.isNaN(largest) ? Infinity : Math.sqrt(largest);
}

/** Roughly the spectral radius of `F` to the power `steps`, by squaring: far cheaper than its eigenvalues. */
export function estimateGrowth(F: Matrix, steps: number): number {
  let [power, exponent] = [F, 1];
  for (; 2 * exponent <= steps; exponent *= 2) power = multiply(power, power);
  return roughRadius(power) ** (steps / exponent);
}

/** Roughly the most that a disturbance grows between two steps of a plan, given each step's `[F B]`. */
export function estimateGrowthAlong(jacobians: readonly Matrix[]): number {
  const n = jacobians[0].rows;
  let [transition, most] = [identity(n), 1];
  for (const jacobian of jacobians) {
    transition = multiply(block(jacobian, 0, 0, n, n), transition);
    const growth = roughRadius(transition);
    if (growth < 1) transition = identity(n);
    most = Math.max(most, growth);
  }
  return most;
}

/** The magnitude of the Taylor polynomial of exp(z), which is what an explicit method does to a mode. */
function amplification(z: Complex, degree: number): number {
  let [re, im] = [1, 0];
  for (let k = degree; k >= 1; k--) [re, im] = [1 + (z.re * re - z.im * im) / k, (z.re * im + z.im * re) / k];
  return Math.hypot(re, im);
}

/** Says so if the integrator makes a mode of `A` outgrow the true one by more than `limit` over the horizon. */
export function describeSpuriousGrowth(
  { problem, scenario, plant }: PlanModel,
  A: () => Matrix,
  limit: number,
): string | null {
  const { discretization, horizon } = problem;
  if (discretization === null || plant.exact) return null;
  const dt = scenario.model.dt!;
  const h = dt / plant.substeps;
  const modes = eigenvalues(A()).map(({ re, im }) => {
    const factor =
      amplification({ re: re * h, im: im * h }, discretization === 'euler' ? 1 : 4) ** plant.substeps;
    return { re, im, factor, excess: factor / Math.max(1, Math.exp(re * dt)) };
  });
  const { re, im, factor, excess } = modes.reduce((worst, mode) =>
    mode.excess > worst.excess ? mode : worst,
  );
  if (!(excess ** horizon > limit)) return null;
  const mode = im === 0 ? rounded(re) : `${rounded(re)} ± ${rounded(Math.abs(im))}i`;
  const others = {
    euler: ', or set plant.discretization to rk4 or zoh',
    rk4: ', or set plant.discretization to zoh',
  };
  return (
    `The ${discretization} discretization diverges at dt = ${dt}: each step multiplies the mode at ${mode} by ` +
    `${rounded(factor)}, where the plant multiplies it by ${rounded(Math.exp(re * dt))}. ` +
    `Shorten dt${discretization === 'zoh' ? '' : others[discretization]}.`
  );
}
