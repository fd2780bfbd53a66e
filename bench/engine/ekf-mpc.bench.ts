import { requireAgreement, type Table } from '../harness/benchmark.js';
import { duration, figure } from '../harness/format.js';
import { timeWarm } from '../harness/timing.js';
import { column } from './documents.js';
import { Subject, valueOf } from './subject.js';

const SIZES = [16, 32, 64];
const STEP = 1e-4;
const TOLERANCE = 1e-5;

/** The time of one value and gradient, checked by a central difference along that gradient. */
function measure(states: number, linearization: string): number {
  const subject = new Subject(column(states, linearization));
  const { milliseconds, result } = timeWarm(() => subject.solve(), 400);
  const slope = Math.hypot(...result.gradient);
  const [ahead, behind] = [STEP, -STEP].map((step) =>
    valueOf(subject.solve(subject.at.map((entry, k) => entry + (step * result.gradient[k]) / slope))),
  );
  requireAgreement(
    `The ${linearization} gradient at ${states} states`,
    [slope],
    [(ahead - behind) / (2 * STEP)],
    TOLERANCE,
  );
  return milliseconds;
}

export default function ekfMpc(): Table[] {
  const rows = ['linear', 'affine', 'trajectory'].map((linearization) => {
    const times = SIZES.map((states) => measure(states, linearization));
    const exponent = Math.log(times.at(-1)! / times[0]) / Math.log(SIZES.at(-1)! / SIZES[0]);
    return [`\`${linearization}\``, ...times.map(duration), `n^${figure(exponent)}`];
  });
  return [
    {
      title: 'eKF-MPC value and gradient',
      method:
        'The distillation column with more stages, over 12 steps, with no warm start. The paper reports 33 s for a lifted solve at 32 states, on its own hardware.',
      columns: ['Linearization', ...SIZES.map((states) => `${states} states`), 'Growth'],
      rows,
    },
  ];
}
