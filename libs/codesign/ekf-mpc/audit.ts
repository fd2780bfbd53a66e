// Checks a stored plan without optimising. Every stage is recomputed from the stored values beside it, so that
// rounding cannot build up along an unstable plant, and no altered entry can hide.
import type { VerificationCheck } from '#contract';
import { type Matrix, rowViews } from '#linalg';

import { PlanFault } from './plan-fault.js';
import type { Plan, PlanGradient } from './plan.types.js';
import { differentiatePlan } from './planning/differentiate.js';
import { measureResiduals, residualLimits } from './planning/optimality.js';
import type { PlanProgram } from './planning/plan-program.js';
import type { Planner } from './planning/planner.js';
import { SETTINGS } from './settings.js';

/** An entry is judged against the largest of its own kind, but at least this share of the largest of all. */
const LEAST_SHARE = 1e-4;

export interface PlanAudit {
  readonly control: number;
  readonly estimation: number;
  readonly gradient: PlanGradient;
  readonly checks: VerificationCheck[];
}

/** The largest relative difference between recomputed values and stored ones, which have a row for each step. */
class Comparison {
  worst = 0;
  private readonly sizes: Float64Array;

  constructor(private readonly stored: readonly Float64Array[]) {
    const sizes = stored[0].map((_, i) => stored.reduce((most, row) => Math.max(most, Math.abs(row[i])), 0));
    const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
    this.sizes = sizes.map((size) => size + LEAST_SHARE * largest);
  }

  /** Compares `values` with row `k`, and then replaces them by it. */
  pin(k: number, values: Float64Array): this {
    this.stored[k].forEach((stored, i) => {
      if (stored !== values[i])
        this.worst = Math.max(this.worst, Math.abs(stored - values[i]) / this.sizes[i]);
    });
    values.set(this.stored[k]);
    return this;
  }
}

function difference(stored: Float64Array, recomputed: Float64Array): number {
  return stored.length === recomputed.length
    ? new Comparison([stored]).pin(0, recomputed.slice()).worst
    : Infinity;
}

function fits({ horizon, model, positivity }: Planner, plan: Plan): boolean {
  const { bounds, constraints, positivity: duals } = plan.multipliers;
  const square = horizon.states[0].covariance;
  const pairs: [Matrix, Matrix][] = [
    [plan.inputs, horizon.inputs],
    [bounds, horizon.inputs],
    [plan.means, horizon.means],
    [plan.meanCostates, horizon.means],
    [constraints, horizon.constraints.values],
    ...[...plan.covarianceCostates, ...duals].map((stored): [Matrix, Matrix] => [stored, square]),
  ];
  return (
    plan.name === model.scenario.name &&
    plan.covarianceCostates.length === horizon.length + 1 &&
    (duals.length === 0 || (positivity !== null && duals.length === horizon.length)) &&
    pairs.every(([stored, { rows, cols }]) => stored.rows === rows && stored.data.length === rows * cols)
  );
}

/** Rolls out the stored plan for the design that is loaded. Returns how far its means are from the model's. */
export function replay(program: PlanProgram, plan: Plan): number {
  const { horizon } = program;
  const means = new Comparison(rowViews(plan.means)).pin(0, horizon.states[0].mean.slice());
  horizon.rollOut(program.variablesOf(plan), true, (k, { mean }) => means.pin(k, mean));
  program.readHorizon();
  return means.worst;
}

export function check(
  scenario: string,
  name: string,
  value: number,
  tolerance: number,
  failure: string,
): VerificationCheck {
  const passed = value <= tolerance;
  const measured = { name, scenario, passed, value: Number.isFinite(value) ? value : null, tolerance };
  return passed ? measured : { ...measured, message: failure };
}

/** For the design that is loaded. Throws a fault if the plan cannot even be evaluated. */
export function auditPlan(planner: Planner, plan: Plan | undefined): PlanAudit {
  if (!plan || !fits(planner, plan))
    throw new PlanFault('internal', 'The stored plan does not fit the problem.');
  const { horizon } = planner;
  const program = planner.pose(plan.hasFeedback, plan);
  const dynamics = replay(program, plan);
  if (!program.differentiate()) throw program.lastFault();
  program.curvature();

  const means = new Comparison(rowViews(plan.meanCostates));
  const covariances = new Comparison(plan.covarianceCostates.map(({ data }) => data));
  const { gradient, sensitivities } = differentiatePlan(planner, plan.multipliers, (k, costate) => {
    means.pin(k, costate.mean);
    covariances.pin(k, costate.covariance.data);
  });
  const residuals = measureResiduals(program, plan.multipliers, planner.positivity !== null);
  const { control, estimation } = horizon.costs;
  const cost = Math.abs(control - plan.control) + Math.abs(estimation - plan.estimation);
  const names = new Set([...Object.keys(sensitivities), ...Object.keys(plan.sensitivities)]);
  const sensitivityErrors = [...names].map((name) =>
    name in sensitivities && name in plan.sensitivities
      ? difference(plan.sensitivities[name].data, sensitivities[name].data)
      : Infinity,
  );

  const { agreement } = SETTINGS;
  const limits = residualLimits(planner.model);
  const findings: [name: string, value: number, tolerance: number, failure: string][] = [
    ['dynamics', dynamics, agreement, 'The stored means do not follow from the stored inputs.'],
    [
      'feasibility',
      residuals.feasibility,
      limits.feasibility,
      'The stored plan breaks a bound or a constraint.',
    ],
    ['mean-costates', means.worst, agreement, 'The stored mean costates do not satisfy their recursion.'],
    [
      'covariance-costates',
      covariances.worst,
      agreement,
      'The stored covariance costates do not satisfy their recursion.',
    ],
    [
      'stationarity',
      residuals.stationarity,
      limits.stationarity,
      'A change of the stored inputs would lower the cost.',
    ],
    [
      'complementarity',
      residuals.complementarity,
      limits.complementarity,
      'A multiplier has the wrong sign, or its constraint is slack.',
    ],
    [
      'plan-cost',
      cost && cost / program.costScale,
      agreement,
      'The stored cost is not that of the stored plan.',
    ],
    [
      'sensitivities',
      Math.max(...sensitivityErrors),
      agreement,
      'The stored sensitivities do not follow from the costates.',
    ],
  ];
  return { control, estimation, gradient, checks: findings.map((finding) => check(plan.name, ...finding)) };
}
