// How far a primal-dual point is from optimal, from the program's data alone.
import {
  add,
  addScaledInto,
  choleskyInto,
  columnVector,
  dot,
  infinityNorm,
  type Matrix,
  maxAbs,
  multiply,
  zeros,
} from '#linalg';

import { BlockMap } from './block-map.js';
import { chooseScaling, scalePoint, scaleProgram } from './equilibrate.js';
import { addRowAdjoint, addRowValues } from './linear-cone.js';
import type { Block, LinearRows, PrimalDualPoint, SemidefiniteProgram } from './program.js';
import { DEFAULT_SETTINGS } from './settings.js';

/** Relative errors of the equilibrated program. */
export interface Residuals {
  /** How far F(x) is from semidefinite. */
  readonly primal: number;
  /** How far S is from semidefinite, or from ⟨Fᵢ, S⟩ = (c + Px)ᵢ. */
  readonly dual: number;
  /** The larger of ⟨F(x), S⟩ and the difference of the two objectives, over the objective. */
  readonly gap: number;
}

export interface Assessment {
  readonly primalObjective: number;
  readonly dualObjective: number;
  readonly residuals: Residuals;
}

export function largestResidual({ primal, dual, gap }: Residuals): number {
  return Math.max(primal, dual, gap);
}

/** The objective's gradient c + Px, its value, and its quadratic part. */
export function objectiveAt(
  { cost, quadraticCost }: SemidefiniteProgram,
  x: Matrix,
): { gradient: Matrix; value: number; quadratic: number } {
  const c = columnVector(cost);
  const Px = quadraticCost ? multiply(quadraticCost, x) : zeros(c.rows, 1);
  const quadratic = dot(x, Px) / 2;
  return { gradient: add(c, Px), value: dot(c, x) + quadratic, quadratic };
}

export function blockValue(block: Block, x: Float64Array): Matrix {
  const value = BlockMap.of(block).applyInto(zeros(block.constant.rows), x);
  return addScaledInto(value, value, 1, block.constant);
}

export function rowValues({ constant, coefficients }: LinearRows, x: Float64Array): Float64Array {
  const values = constant.slice();
  addRowValues(values, coefficients, x);
  return values;
}

/** A shift that makes X semidefinite is found to within this factor. */
const SHIFT_PRECISION = 1.2;

/** About the least shift from `least` on that makes X semidefinite. Bisection on factors is far cheaper than eigenvalues. */
function indefiniteness(X: Matrix, least: number): number {
  const trial = zeros(X.rows);
  const isEnough = (shift: number): boolean => {
    trial.data.set(X.data);
    for (let i = 0; i < X.rows; i++) trial.data[i * (X.rows + 1)] += shift;
    return choleskyInto(trial, trial);
  };
  if (isEnough(least)) return least;
  let high = infinityNorm(X);
  let low = Math.max(least, Number.EPSILON * high, Number.MIN_VALUE);
  while (high > SHIFT_PRECISION * low && high < Infinity) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (middle <= low || middle >= high) break;
    if (isEnough(middle)) high = middle;
    else low = middle;
  }
  return Math.max(least, high);
}

/** What a residual of the constraint is relative to. */
export function constantSize({ blocks, rows }: SemidefiniteProgram): number {
  return blocks.reduce(
    (size, { constant }) => Math.max(size, maxAbs(constant)),
    Math.max(1, maxAbs(columnVector(rows.constant))),
  );
}

/** For a program that is already equilibrated. */
export function assessScaled(
  program: SemidefiniteProgram,
  { x, blockDuals, rowDuals }: PrimalDualPoint,
  negligibleObjective: number,
): Assessment {
  const { gradient, value, quadratic } = objectiveAt(program, columnVector(x));
  const slacks = rowValues(program.rows, x);
  const image = zeros(x.length, 1);
  addRowAdjoint(image.data, program.rows.coefficients, rowDuals);
  const negativity = (entries: Float64Array): number =>
    entries.reduce((worst, entry) => Math.max(worst, -entry), 0);
  let primal = negativity(slacks);
  let dual = negativity(rowDuals);
  let complementarity = dot(columnVector(slacks), columnVector(rowDuals));
  let dualObjective = -quadratic - dot(columnVector(program.rows.constant), columnVector(rowDuals));
  program.blocks.forEach((block, b) => {
    const [F, S] = [blockValue(block, x), blockDuals[b]];
    BlockMap.of(block).addAdjoint(image.data, S);
    primal = indefiniteness(F, primal);
    dual = indefiniteness(S, dual);
    complementarity += dot(F, S);
    dualObjective -= dot(block.constant, S);
  });
  dual = image.data.reduce((worst, entry, i) => Math.max(worst, Math.abs(entry - gradient.data[i])), dual);
  const gap = Math.max(Math.abs(complementarity), Math.abs(value - dualObjective));
  return {
    primalObjective: value,
    dualObjective,
    residuals: {
      primal: primal / constantSize(program),
      dual: dual / Math.max(1, maxAbs(gradient)),
      gap: gap / Math.max(Math.abs(value), Math.abs(dualObjective), negligibleObjective),
    },
  };
}

/** Judges a point, whoever found it. */
export function assessPoint(program: SemidefiniteProgram, point: PrimalDualPoint): Assessment {
  const scaling = chooseScaling(program);
  const { primalObjective, dualObjective, residuals } = assessScaled(
    scaleProgram(program, scaling),
    scalePoint(point, scaling),
    DEFAULT_SETTINGS.negligibleObjective,
  );
  return {
    primalObjective: primalObjective / scaling.objective,
    dualObjective: dualObjective / scaling.objective,
    residuals,
  };
}
