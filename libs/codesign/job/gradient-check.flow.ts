// Compares the gradient at `at` with second-order differences: central, or one-sided where a bound or an
// infeasible neighbour is in the way. Where they disagree, shorter steps show how far the differences can be trusted.
import { pow } from '#linalg';
import type { CompiledProblem } from '#problem';

import { byName } from '../search/named-design.js';
import type { Baseline } from '../tasks/plan.task.js';
import { type Flow, type PlannedFindings, screen } from './flow.js';

/** The derivative is the weighted sum of the cost's changes at these multiples of the step, over the step. */
const STENCILS = [
  { offsets: [-1, 1], weights: [-0.5, 0.5] },
  { offsets: [1, 2], weights: [2, -0.5] },
  { offsets: [-1, -2], weights: [-2, 0.5] },
];

/** A larger relative error gets a warning. */
const MISMATCH = 1e-3;
/** A parameter with a larger one is differenced twice more, each time with a step this much shorter. */
const REFINEMENT = { above: 1e-6, factor: 5 };

type Slopes = (number | null)[];

/** A change of each parameter that is large, but not absurdly so. */
function parameterScales({ parameters: { at, nominal, min, max } }: CompiledProblem): Float64Array {
  return at.map((entry, i) => {
    const width = max[i] - min[i];
    if (min[i] > 0 || max[i] < 0) return Math.min(Math.abs(entry), width);
    const size = Math.max(Math.abs(entry), Math.abs(nominal[i]));
    return Math.min(size || 1, width);
  });
}

/** Null where the step is zero, or finds no room. */
function* differences(findings: PlannedFindings, { cost }: Baseline, steps: Float64Array): Flow<Slopes> {
  const { at, min, max } = findings.problem.parameters;
  const slopes: Slopes = Array.from(at, () => null);
  for (const { offsets, weights } of STENCILS) {
    const reached = (i: number): number[] => offsets.map((offset) => at[i] + offset * steps[i]);
    const open = [...at.keys()].filter(
      (i) =>
        slopes[i] === null &&
        reached(i).every((entry) => entry !== at[i] && entry >= min[i] && entry <= max[i]),
    );
    const points = open.flatMap((i) => reached(i).map((entry) => ({ design: at.with(i, entry) })));
    const results = yield* screen(findings, 'gradient check', points);
    for (const [place, i] of open.entries()) {
      const [near, far] = results.slice(2 * place, 2 * place + 2);
      if (near && far)
        slopes[i] =
          (weights[0] * (near.cost.total - cost.total) + weights[1] * (far.cost.total - cost.total)) /
          steps[i];
    }
  }
  return slopes;
}

/**
 * The best of one slope's three estimates, and how far it may be off. If they settle as the step shrinks, the error
 * is the stencil's and can be extrapolated away. If not it is the solves', and the longest step has least of it.
 */
function refined(long: number, middle: number | null, short: number | null): [slope: number, doubt: number] {
  if (middle === null || short === null) return [long, 0];
  const [coarse, fine] = [Math.abs(middle - long), Math.abs(short - middle)];
  if (fine >= coarse) return [long, coarse];
  const extrapolated = (from: number, to: number): number => to + (to - from) / (REFINEMENT.factor ** 2 - 1);
  // Truncation falls with the square of the step. A change that falls much less is the solves' error already.
  return [
    fine * REFINEMENT.factor ** 2 > 2 * coarse ? extrapolated(long, middle) : extrapolated(middle, short),
    fine,
  ];
}

/** Each slope's distance from the gradient, less its doubt, as a share of the largest change in cost. */
function relativeErrors(
  { cost, gradient }: Baseline,
  scales: Float64Array,
  slopes: Slopes,
  doubts: number[] = [],
): number[] {
  // At a minimum both gradients are rounding alone, so the error is also judged against the cost.
  const size = slopes.reduce<number>(
    (most, slope, i) =>
      slope === null ? most : Math.max(most, scales[i] * Math.max(Math.abs(slope), Math.abs(gradient[i]))),
    1e-4 * (Math.abs(cost.design) + Math.abs(cost.inner)),
  );
  return slopes.map((slope, i) => {
    const error = slope === null ? 0 : Math.abs(slope - gradient[i]) - 2 * (doubts[i] ?? 0);
    return error > 0 ? (scales[i] * error) / size : 0;
  });
}

export function* checkGradient(findings: PlannedFindings): Flow<void> {
  const {
    problem,
    warnings,
    plan: { baseline },
  } = findings;
  if (!baseline) {
    warnings.push({
      code: 'gradient-unchecked',
      message: 'The gradient was not checked, because `at` is infeasible. Give a feasible `at`.',
    });
    return;
  }
  const scales = parameterScales(problem);
  // The cube root balances the stencil's error against the value's.
  const steps = scales.map((scale) => Math.cbrt(Math.min(Math.max(baseline.accuracy, 1e-15), 1e-8)) * scale);
  const long = yield* differences(findings, baseline, steps);
  const isOff = relativeErrors(baseline, scales, long).map((error) => error > REFINEMENT.above);
  const shortened = (times: number): Float64Array =>
    steps.map((step, i) => (isOff[i] ? step / pow(REFINEMENT.factor, times) : 0));
  const middle = yield* differences(findings, baseline, shortened(1));
  const short = yield* differences(findings, baseline, shortened(2));
  const estimates = long.map((slope, i) => (slope === null ? null : refined(slope, middle[i], short[i])));
  const slopes = estimates.map((estimate) => estimate && estimate[0]);
  const doubts = estimates.map((estimate) => estimate?.[1] ?? 0);

  const relativeError = Math.max(0, ...relativeErrors(baseline, scales, slopes));
  findings.gradientCheck = {
    relativeError,
    analytic: byName(problem, baseline.gradient),
    finiteDifference: byName(problem, slopes),
  };

  const unchecked = problem.parameters.names.filter((_, i) => slopes[i] === null);
  if (unchecked.length > 0) {
    warnings.push({
      code: 'gradient-unchecked',
      message: `The gradient was not checked for ${unchecked.join(', ')}: no feasible step fits within the bounds.`,
    });
  }
  if (relativeErrors(baseline, scales, slopes, doubts).some((error) => error > MISMATCH)) {
    warnings.push({
      code: 'gradient-mismatch',
      message: `The gradient is ${relativeError.toPrecision(2)} off the finite differences, in relative terms. The cost probably has a kink at \`at\`, or is ill-conditioned there; check at another design.`,
    });
  }
}
