import { copy } from '#linalg';

import { faultOf, PlanFault } from './plan-fault.js';
import type { Guess, Plan, PlanGradient, Residuals } from './plan.types.js';
import { nonConvergence } from './planning/diagnose.js';
import { differentiatePlan } from './planning/differentiate.js';
import { interiorGuess, nudgedGuess, referenceGuess, regulatorGuess } from './planning/guesses.js';
import { isDegenerate, measureResiduals, residualLimits } from './planning/optimality.js';
import type { Planner } from './planning/planner.js';
import { searchForPlan } from './planning/search.js';
import { SETTINGS } from './settings.js';

/** A second plan replaces the first only if it costs less by this share, so that rounding does not choose. */
const CLEAR_GAIN = 1e-10;

export interface SolvedPlan {
  readonly plan: Plan;
  readonly gradient: PlanGradient;
  readonly isRegular: boolean;
  /** Where to start again, if the plan may be a saddle point. */
  readonly doubt: Guess | null;
}

/** The optimal plan for the design that is loaded. Throws the fault of the most natural guess if all fail. */
export function solvePlan(planner: Planner, warmStart?: Plan): SolvedPlan {
  const { isUnstable } = planner;
  const { isQuadratic } = planner.pose(isUnstable);
  const attempts: [(planner: Planner) => Guess, boolean][] = isQuadratic
    ? [[referenceGuess, isUnstable]]
    : [
        [isUnstable ? regulatorGuess : referenceGuess, isUnstable],
        [isUnstable ? referenceGuess : regulatorGuess, true],
        [interiorGuess, false],
      ];
  if (warmStart) attempts.unshift([() => warmStart, isUnstable || (warmStart.hasFeedback && !isQuadratic)]);

  const faults: PlanFault[] = [];
  for (const [guess, withFeedback] of attempts) {
    const solved = attempt(planner, guess, withFeedback);
    if (solved instanceof PlanFault) {
      faults.push(solved);
      continue;
    }
    const { doubt } = solved;
    const other = doubt && attempt(planner, () => doubt, solved.plan.hasFeedback);
    if (!other || other instanceof PlanFault) return solved;
    const [first, second] = [solved, other].map(({ plan }) => plan.control + plan.estimation);
    return second < first - CLEAR_GAIN * Math.abs(first) ? other : solved;
  }
  // A guess along which the model has a value has found out more than one along which it has none.
  const cold = faults.slice(warmStart ? 1 : 0);
  throw (
    cold.find(({ code }) => code === 'infeasible') ?? cold.find(({ code }) => code === 'numerical') ?? cold[0]
  );
}

function attempt(
  planner: Planner,
  guess: (planner: Planner) => Guess,
  withFeedback: boolean,
): SolvedPlan | PlanFault {
  let solved: SolvedPlan | undefined;
  return faultOf(() => (solved = solveFrom(planner, guess(planner), withFeedback))) ?? solved!;
}

function solveFrom(planner: Planner, guess: Guess, withFeedback: boolean): SolvedPlan {
  const { horizon, positivity, model } = planner;
  const { program, reached, status } = searchForPlan(planner, guess, withFeedback);
  const { multipliers } = reached;
  const { gradient, sensitivities } = differentiatePlan(planner, multipliers);
  const residuals = measureResiduals(program, multipliers, positivity !== null);
  const limits = residualLimits(model);
  if (!(Object.keys(limits) as (keyof Residuals)[]).every((name) => residuals[name] <= limits[name])) {
    throw nonConvergence(planner, program, status, { multipliers, residuals });
  }
  const plan: Plan = {
    name: model.scenario.name,
    control: horizon.costs.control,
    estimation: horizon.costs.estimation,
    ...reached,
    hasFeedback: program.hasFeedback,
    meanCostates: copy(horizon.meanCostates),
    covarianceCostates: horizon.costates.map(({ covariance }) => copy(covariance)),
    firstSteps: Int8Array.from(model.scenario.constraints, ({ uses }) =>
      Number(uses.states || uses.covariance),
    ),
    writtenRows: model.scenario.constraints.map(({ writtenRow }) => writtenRow),
    sensitivities,
    residuals,
  };
  return {
    plan,
    gradient,
    isRegular:
      residuals.stationarity <= SETTINGS.residual &&
      !positivity?.isDegenerate &&
      !isDegenerate(program, multipliers),
    doubt: program.isQuadratic ? null : nudgedGuess(planner, plan, program.curvatures),
  };
}
