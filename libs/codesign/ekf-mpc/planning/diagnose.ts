import type { SqpStatus } from '#solvers/sqp';

import { PlanFault, rounded } from '../plan-fault.js';
import type { PlanMultipliers, Residuals } from '../plan.types.js';
import { SETTINGS } from '../settings.js';
import { violations } from './optimality.js';
import type { PlanProgram } from './plan-program.js';
import type { Planner } from './planner.js';

const MOST_NAMED = 6;

/** The user's constraints and input bounds behind some of the solver's, each with its steps. */
function nameConstraints({ model }: Planner, program: PlanProgram, indices: readonly number[]): string {
  const { constraints } = model.scenario;
  const steps = new Map<string, number[]>();
  const note = (name: string, step: number): unknown =>
    steps.set(name, [...new Set([...(steps.get(name) ?? []), step])]);
  for (const index of indices.toSorted((a, b) => Number(program.isBound(a)) - Number(program.isBound(b)))) {
    const [row, bound] = [index - program.firstRow, index - program.firstBound];
    if (!program.isBound(index)) {
      const { label, uses } = constraints[row % constraints.length];
      note(label, Math.floor(row / constraints.length) + Number(uses.states || uses.covariance));
    } else {
      note(`the bounds of ${model.problem.inputs.names[bound % model.m]}`, Math.floor(bound / model.m));
    }
  }
  const names = [...steps].map(([name, at]) =>
    at.length === 1 ? `${name} at step ${at[0]}` : `${name} within steps ${at[0]} to ${at.at(-1)}`,
  );
  const others = names.length > MOST_NAMED ? [`${names.length - MOST_NAMED} more`] : [];
  const [first, ...rest] = [...names.slice(0, MOST_NAMED), ...others];
  return rest.length > 0 ? `${first} together with ${rest.join('; ')}` : first;
}

export function infeasibility(
  planner: Planner,
  program: PlanProgram,
  conflict: readonly number[],
): PlanFault {
  if (planner.positivity?.isInfeasible) {
    return new PlanFault(
      'infeasible',
      `No plan keeps the covariance of the ${planner.model.problem.linearization} model positive semidefinite. ` +
        'Use inner.linearization: trajectory, whose covariance always is, or turn off inner.enforcePositiveCovariance.',
    );
  }
  const verdict = program.isQuadratic ? 'No plan satisfies' : 'No plan was found that satisfies';
  return new PlanFault(
    'infeasible',
    `${verdict} ${nameConstraints(planner, program, conflict)}. Loosen that, or change the prior or the input bounds.`,
  );
}

/** Why a search ended at a plan that is not optimal. */
export function nonConvergence(
  planner: Planner,
  program: PlanProgram,
  status: SqpStatus,
  { multipliers, residuals }: { multipliers: PlanMultipliers; residuals: Residuals },
): PlanFault {
  const broken = violations(program, multipliers).flatMap((size, index) =>
    size > SETTINGS.residual ? index : [],
  );
  if (broken.some((index) => !program.isBound(index)) && !program.isQuadratic)
    return infeasibility(planner, program, broken);
  // The cost kept falling toward the edge of the model's domain.
  if (status === 'stalled' && program.fault?.code === 'not-finite') return program.fault;
  const [name, size] = Object.entries(residuals).reduce((worst, entry) =>
    entry[1] > worst[1] ? entry : worst,
  );
  let advice = 'Shorten the horizon, or raise weights.R.';
  if (planner.positivity) {
    advice = 'There may be no plan with a semidefinite covariance. Use inner.linearization: trajectory.';
  } else if (!program.isQuadratic) {
    advice =
      'The model and the constraints must be smooth at the plan: write a saturation as the min and max of its ' +
      'input, and any other kink in a smooth form. Or shorten the horizon, raise weights.R, or use inner.linearization: affine.';
  }
  return new PlanFault(
    'numerical',
    `The search for a plan did not converge: its ${name} residual is ${rounded(size)}. ${advice}`,
  );
}
