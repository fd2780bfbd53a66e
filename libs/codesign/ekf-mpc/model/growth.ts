// How fast the step at the prior grows over the horizon.
import { block, identity, type Matrix, multiply, pow } from '#linalg';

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
  return pow(roughRadius(power), steps / exponent);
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
