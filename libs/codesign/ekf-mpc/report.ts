import type { Warning } from '#contract';
import { diagonalOf, symmetricEigenvalues, toRows } from '#linalg';

import type { ScenarioReport } from '../inner/inner-problem.js';
import { replay } from './audit.js';
import { rounded } from './plan-fault.js';
import type { Plan } from './plan.types.js';
import { indefiniteness } from './planning/indefiniteness.js';
import { costError } from './planning/optimality.js';
import type { Planner } from './planning/planner.js';
import { SETTINGS } from './settings.js';

/** Only a plan on a kink is accepted with a larger error in its cost. */
const LOW_ACCURACY = 3e-6;

/** For the design that is loaded. */
export function reportPlan(planner: Planner, plan: Plan): { scenario: ScenarioReport; warnings: Warning[] } {
  const { problem } = planner.model;
  replay(planner.pose(false), plan);
  const covariances = planner.horizon.states.map(({ covariance }) => covariance);
  const warnings: Warning[] = [];

  const step = indefiniteness(covariances, SETTINGS.indefiniteness).findIndex(
    (flaw) => flaw > SETTINGS.residual,
  );
  if (step >= 0 && problem.linearization !== 'trajectory') {
    warnings.push({
      code: 'indefinite-covariance',
      pointer: '/inner/linearization',
      message:
        `The ${problem.linearization} model plans a covariance that is indefinite, first at step ${step}, with the ` +
        `eigenvalue ${rounded(symmetricEigenvalues(covariances[step])[0])}. So cost.estimation is not to be trusted. ` +
        'Use inner.linearization: trajectory, or set inner.enforcePositiveCovariance.',
    });
  }
  const error = costError(plan.residuals);
  if (error > LOW_ACCURACY) {
    warnings.push({
      code: 'almost-solved',
      message: `The best plan lies on a kink of the model, and its cost is good to only about ${error.toExponential(0)} of itself. For more digits, write abs, min and max in a smooth form.`,
    });
  }
  const divergence = planner.describeDivergence(SETTINGS.spuriousGrowth.warning);
  if (divergence)
    warnings.push({ code: 'unstable-discretization', pointer: '/plant/dt', message: divergence });

  const scenario = {
    name: plan.name,
    cost: { control: plan.control, estimation: plan.estimation },
    plan: {
      inputs: toRows(plan.inputs),
      means: toRows(plan.means),
      variances: covariances.map((covariance) => Array.from(diagonalOf(covariance))),
    },
  };
  return { scenario, warnings };
}
