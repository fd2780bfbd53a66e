// An explicit method with too long a step makes modes grow that the plant damps.
import { type Complex, eigenvalues, type Matrix, pow } from '#linalg';

import type { Discretization } from './dynamics.js';

/** Under `zoh` this describes Runge-Kutta substeps, which stand in for it on nonlinear equations. */
export interface Integrator {
  readonly discretization: Discretization;
  readonly dt: number;
  readonly substeps: number;
}

const REMEDIES = {
  euler: ', or set plant.discretization to rk4 or zoh',
  rk4: ', or set plant.discretization to zoh',
  zoh: '',
};

const rounded = (value: number): number => Number(value.toPrecision(3));

/** The magnitude of the Taylor polynomial of exp(z), which is what an explicit method does to a mode. */
function amplification(z: Complex, degree: number): number {
  let [re, im] = [1, 0];
  for (let k = degree; k >= 1; k--) [re, im] = [1 + (z.re * re - z.im * im) / k, (z.re * im + z.im * re) / k];
  return Math.hypot(re, im);
}

/** Says so if a step makes a mode of `A` outgrow the true one by more than the factor `limit`. */
export function describeSpuriousGrowth(
  A: Matrix,
  { discretization, dt, substeps }: Integrator,
  limit: number,
): string | null {
  const h = dt / substeps;
  const modes = eigenvalues(A).map(({ re, im }) => {
    const factor = pow(
      amplification({ re: re * h, im: im * h }, discretization === 'euler' ? 1 : 4),
      substeps,
    );
    return { re, im, factor, excess: factor / Math.max(1, Math.exp(re * dt)) };
  });
  const { re, im, factor, excess } = modes.reduce((worst, mode) =>
    mode.excess > worst.excess ? mode : worst,
  );
  if (!(excess > limit)) return null;
  const mode = im === 0 ? rounded(re) : `${rounded(re)} ± ${rounded(Math.abs(im))}i`;
  return (
    `The ${discretization} discretization diverges at dt = ${dt}: each step multiplies the mode at ${mode} by ` +
    `${rounded(factor)}, where the plant multiplies it by ${rounded(Math.exp(re * dt))}. ` +
    `Shorten dt${REMEDIES[discretization]}.`
  );
}
