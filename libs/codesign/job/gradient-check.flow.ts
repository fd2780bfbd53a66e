// Compares the gradient at `at` with second-order differences: central, or one-sided where a bound or an
// infeasible neighbour is in the way.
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

/** A change of each parameter that is large, but not absurdly so. */
function parameterScales({ parameters: { at, nominal, min, max } }: CompiledProblem): Float64Array {
  return at.map((entry, i) => {
    const width = max[i] - min[i];
    if (min[i] > 0 || max[i] < 0) return Math.min(Math.abs(entry), width);
    const size = Math.max(Math.abs(entry), Math.abs(nominal[i]));
    return Math.min(size || 1, width);
  });
}

function* differences(
  findings: PlannedFindings,
  { cost, accuracy }: Baseline,
  scales: Float64Array,
): Flow<(number | null)[]> {
  const { at, min, max } = findings.problem.parameters;
  // The cube root balances the stencil's error against the value's.
  const steps = scales.map((scale) => Math.cbrt(Math.min(Math.max(accuracy, 1e-15), 1e-8)) * scale);
  const slopes = Array.from(at, (): number | null => null);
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
  const slopes = yield* differences(findings, baseline, scales);

  // At a minimum both gradients are rounding alone, so the error is also judged against the cost.
  let size = 1e-4 * (Math.abs(baseline.cost.design) + Math.abs(baseline.cost.inner));
  let error = 0;
  for (const [i, slope] of slopes.entries()) {
    if (slope === null) continue;
    size = Math.max(size, scales[i] * Math.abs(slope), scales[i] * Math.abs(baseline.gradient[i]));
    error = Math.max(error, scales[i] * Math.abs(slope - baseline.gradient[i]));
  }
  const relativeError = error === 0 ? 0 : error / size;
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
  if (relativeError > MISMATCH) {
    warnings.push({
      code: 'gradient-mismatch',
      message: `The gradient is ${relativeError.toPrecision(2)} off the finite differences, in relative terms. The cost probably has a kink or a sharp bend at \`at\`; check at another design.`,
    });
  }
}
