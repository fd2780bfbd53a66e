import type { Multiplier, ScenarioDuals } from '#contract';
import { at, toRows } from '#linalg';

import type { EkfMpcSolution, Plan } from './plan.types.js';

/** At each step, one entry for each written row: the sum over its pieces, or zero if it does not bind then. */
function constraintMultipliers({ multipliers: { constraints }, firstSteps, writtenRows }: Plan): number[][] {
  if (constraints.cols === 0) return [];
  return Array.from({ length: constraints.rows + 1 }, (_, step) => {
    const sums: number[] = [];
    firstSteps.forEach((first, piece) => {
      const [stage, row] = [step - first, writtenRows?.[piece] ?? piece];
      sums[row] =
        (sums[row] ?? 0) + (stage >= 0 && stage < constraints.rows ? at(constraints, stage, piece) : 0);
    });
    return sums;
  });
}

function multipliersOf(plan: Plan): Multiplier[] {
  const { bounds, positivity } = plan.multipliers;
  const series = (name: string, values: Multiplier['value'][], firstStep = 0): Multiplier[] =>
    values.map((value, k) => ({ name, step: firstStep + k, value }));
  return [
    ...series('mean-costate', toRows(plan.meanCostates)),
    ...series('covariance-costate', plan.covarianceCostates.map(toRows)),
    ...series('input-bound', bounds.cols > 0 ? toRows(bounds) : []),
    ...series('constraint', constraintMultipliers(plan)),
    ...series('positive-covariance', positivity.map(toRows), 1),
  ];
}

export function expandDuals({ plans }: EkfMpcSolution): ScenarioDuals[] {
  return plans.map((plan) => ({
    name: plan.name,
    plan: {
      multipliers: multipliersOf(plan),
      sensitivities: Object.fromEntries(
        Object.entries(plan.sensitivities).map(([name, A]) => [name, toRows(A)]),
      ),
      residuals: { ...plan.residuals },
    },
  }));
}
