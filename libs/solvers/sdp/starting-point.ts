import { addIdentity, columnVector, identity, type Matrix, maxAbs } from '#linalg';

import type { PrimalDualPoint, SemidefiniteProgram } from './program.js';
import { assessScaled, blockValue, constantSize, rowValues } from './residuals.js';

/** Nearer to the boundary than this, a warm start is too badly centred to gain from it. */
const LEAST_SHIFT = 1e-6;

/** Slacks and duals strictly inside their cones. The equations need not hold. */
export interface StartingPoint extends PrimalDualPoint {
  readonly blockSlacks: readonly Matrix[];
  readonly rowSlacks: Float64Array;
}

/** Multiples of the identity, `margin` times larger than the solution should be: the method is slow to grow. */
export function coldStart(program: SemidefiniteProgram, margin: number): StartingPoint {
  const { cost, blocks, rows } = program;
  const slack = margin * constantSize(program);
  const dual = margin * Math.max(1, maxAbs(columnVector(cost)));
  return {
    x: new Float64Array(cost.length),
    blockSlacks: blocks.map(({ constant }) => identity(constant.rows, slack)),
    blockDuals: blocks.map(({ constant }) => identity(constant.rows, dual)),
    rowSlacks: rows.constant.map(() => slack),
    rowDuals: rows.constant.map(() => dual),
  };
}

/**
 * A nearby program's solution, moved inside the cones by about as much as it is wrong for this one. Null if that is
 * so far that a cold start does as well.
 */
export function warmStart(program: SemidefiniteProgram, point: PrimalDualPoint): StartingPoint | null {
  const { residuals } = assessScaled(program, point, 1);
  const error = Math.max(residuals.primal, residuals.dual);
  const shift = Math.max(2 * error, LEAST_SHIFT);
  if (!(shift < 1)) return null;
  const slackShift = shift * constantSize(program);
  const dualShift = shift * Math.max(1, maxAbs(columnVector(program.cost)));
  return {
    x: point.x,
    blockSlacks: program.blocks.map((block) => addIdentity(blockValue(block, point.x), slackShift)),
    blockDuals: point.blockDuals.map((S) => addIdentity(S, dualShift)),
    rowSlacks: rowValues(program.rows, point.x).map((entry) => entry + slackShift),
    rowDuals: point.rowDuals.map((entry) => entry + dualShift),
  };
}
