// How far a plan is from its optimality conditions. A variable is measured by the change that would double the
// cost, so no residual depends on the user's units.
import {
  boundProduct,
  dot,
  fromRows,
  identity,
  type Matrix,
  rowViews,
  scaleRowsAndColumns,
  semidefiniteFactor,
  symmetricProduct,
} from '#linalg';

import type { PlanModel } from '../model/plan-model.js';
import type { PlanMultipliers, Residuals } from '../plan.types.js';
import { SETTINGS } from '../settings.js';
import { indefiniteness } from './indefiniteness.js';
import type { PlanProgram } from './plan-program.js';

/** A constraint this near its limit, relative to its reach, touches it. */
const TOUCHING = 1e-9;
/** Normalised constraint gradients are dependent if a pivot of their Gram matrix is below this. */
const DEPENDENCE = 1e-13;

/** One bound or row, in the order of the solver's constraints. */
interface Limit {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
  readonly multiplier: number;
  /** How far the variables can move it, plus the size of its own terms. */
  readonly reach: number;
}

function ratio(part: number, whole: number): number {
  if (part === 0) return 0;
  return part / whole >= 0 ? part / whole : Infinity;
}

function variableScales({ curvatures, costScale }: PlanProgram): Float64Array {
  return curvatures.map((curvature) => (curvature > 0 ? Math.sqrt(costScale / curvature) : 0));
}

function limitsOf(program: PlanProgram, { bounds, constraints }: PlanMultipliers): Limit[] {
  const { horizon, firstBound, firstRow, softRows, hasFeedback } = program;
  const scales = variableScales(program);
  const reaches = boundProduct(program.jacobian, scales);
  const limits: Limit[] = [];
  horizon.inputs.data.forEach((value, i) => {
    const lower = hasFeedback ? program.rowLower[softRows + i] : program.lower[i];
    const upper = hasFeedback ? program.rowUpper[softRows + i] : program.upper[i];
    const reach = (hasFeedback ? reaches[softRows + i] : scales[i]) + Math.abs(value);
    limits[firstBound + i] = { value, lower, upper, multiplier: bounds.data[i], reach };
  });
  horizon.constraints.values.data.forEach((value, i) => {
    const reach = reaches[i] + horizon.constraints.terms.data[i];
    limits[firstRow + i] = {
      value,
      lower: program.rowLower[i],
      upper: 0,
      multiplier: constraints.data[i],
      reach,
    };
  });
  return limits;
}

/** Each constraint's relative violation, by its number among the solver's constraints. */
export function violations(program: PlanProgram, multipliers: PlanMultipliers): number[] {
  return limitsOf(program, multipliers).map(violationOf);
}

function violationOf({ value, lower, upper, reach }: Limit): number {
  return ratio(Math.max(0, lower - value, value - upper), reach);
}

/** The program must be differentiated, with its curvature, and the horizon swept with these multipliers. */
export function measureResiduals(
  program: PlanProgram,
  multipliers: PlanMultipliers,
  isPositive: boolean,
): Residuals {
  const { horizon, curvatures, costScale } = program;
  let [stationarity, feasibility, complementarity] = [0, 0, 0];
  horizon.gradient.data.forEach((slope, i) => {
    const size = Math.sqrt(curvatures[i] * costScale) + Math.abs(multipliers.bounds.data[i]);
    // An input that the means' cost does not see at all is measured by its own size.
    const residual =
      size > 0 ? Math.abs(slope) / size : ratio(Math.abs(slope * horizon.inputs.data[i]), costScale);
    stationarity = Math.max(stationarity, residual);
  });
  limitsOf(program, multipliers).forEach((limit) => {
    const { value, lower, upper, multiplier } = limit;
    feasibility = Math.max(feasibility, violationOf(limit));
    if (multiplier === 0) return;
    const slack = value - (multiplier > 0 ? upper : lower);
    complementarity += ratio(Math.abs(multiplier * slack), costScale + Math.abs(multiplier * value));
  });
  if (isPositive) {
    const covariances = horizon.states.map(({ covariance }) => covariance);
    const worst = (matrices: readonly Matrix[]): number =>
      Math.max(...indefiniteness(matrices, SETTINGS.indefiniteness));
    feasibility = Math.max(feasibility, worst(covariances));
    multipliers.positivity.forEach(
      (S, k) => (complementarity += ratio(Math.abs(dot(S, covariances[k + 1])), costScale)),
    );
    if (multipliers.positivity.length > 0) complementarity += worst(multipliers.positivity);
  }
  return { stationarity, feasibility, complementarity };
}

/** The largest residuals that a plan of this model may have. */
export function residualLimits({ hasKinks }: PlanModel): Residuals {
  const { residual } = SETTINGS;
  return hasKinks
    ? SETTINGS.residualsAtKink
    : { stationarity: residual, feasibility: residual, complementarity: residual };
}

/** An estimate of the relative error that the residuals leave in a plan's cost. */
export function costError({ stationarity, complementarity }: Residuals): number {
  return complementarity + stationarity ** 2;
}

/** Whether the constraints at their limits have dependent gradients, so that the multipliers are not unique. */
export function isDegenerate(program: PlanProgram, multipliers: PlanMultipliers): boolean {
  if (program.softRows === 0 || program.firstRow === 0) return false;
  const slopes = [...rowViews(identity(program.firstRow)), ...rowViews(program.jacobian)];
  const touching: Float64Array[] = [];
  limitsOf(program, multipliers).forEach(({ value, lower, upper, multiplier, reach }, index) => {
    const touches = multiplier !== 0 || Math.min(value - lower, upper - value) <= TOUCHING * reach;
    if (touches && slopes[index].some((slope) => slope !== 0)) touching.push(slopes[index]);
  });
  if (touching.length === 0) return false;
  if (touching.length > program.firstRow) return true;
  const A = scaleRowsAndColumns(null, fromRows(touching), variableScales(program));
  return semidefiniteFactor(symmetricProduct('ABᵀ', A, A), DEPENDENCE).cols < touching.length;
}
