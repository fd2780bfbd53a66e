// Rescales a program so that its slacks, duals and variables are all of order 1. The Newton direction does not depend
// on this; the starting point and the meaning of a small residual do. Where the caller gives no sizes, they come from
// a few sweeps of Ruiz, "A Scaling Algorithm to Equilibrate Both Rows and Columns Norms in Matrices" (2001).
// Every factor is a power of two, so nothing is rounded.
import {
  columnVector,
  type Matrix,
  maxAbs,
  nearestPowerOfTwo,
  pow,
  reciprocals,
  scale,
  scaleRowsAndColumns,
} from '#linalg';

import type { Block, PrimalDualPoint, SemidefiniteProgram } from './program.js';

const RUIZ_SWEEPS = 4;

/** The scaled program has the variables x / `variables`, the blocks D F D, and the objective times `objective`. */
export interface Scaling {
  readonly objective: number;
  readonly variables: Float64Array;
  /** The diagonal of each block's D. */
  readonly blocks: readonly Float64Array[];
  readonly rows: Float64Array;
}

/** The factor that brings a magnitude, raised to `power`, near 1. */
function factorFor(magnitude: number, power = 1): number {
  return magnitude > 1e-150 && magnitude < 1e150 ? nearestPowerOfTwo(pow(magnitude, -power)) : 1;
}

function scaleBlock(
  { constant, basis, coefficients }: Block,
  D: Float64Array,
  variables: Float64Array,
): Block {
  const { variable, row, column } = coefficients;
  const value = coefficients.value.slice();
  for (let e = 0; e < value.length; e++) {
    value[e] *= basis ? variables[variable[e]] : variables[variable[e]] * D[row[e]] * D[column[e]];
  }
  return {
    constant: scaleRowsAndColumns(D, constant, D),
    basis: basis && scaleRowsAndColumns(D, basis, null),
    coefficients: { variable, row, column, value },
  };
}

export function scaleProgram(program: SemidefiniteProgram, scaling: Scaling): SemidefiniteProgram {
  const { objective, variables } = scaling;
  const { constant, coefficients } = program.rows;
  const { variable, row, value } = coefficients;
  const P = program.quadraticCost;
  return {
    cost: program.cost.map((entry, i) => objective * entry * variables[i]),
    quadraticCost: P && scale(objective, scaleRowsAndColumns(variables, P, variables)),
    blocks: program.blocks.map((block, b) => scaleBlock(block, scaling.blocks[b], variables)),
    rows: {
      constant: constant.map((entry, i) => entry * scaling.rows[i]),
      coefficients: {
        ...coefficients,
        value: value.map((entry, e) => entry * scaling.rows[row[e]] * variables[variable[e]]),
      },
    },
  };
}

/** The largest entry in each column of D U. */
function basisMagnitudes(basis: Matrix | null, D: Float64Array): Float64Array {
  if (!basis) return D;
  const largest = new Float64Array(basis.cols);
  for (let i = 0, at = 0; i < basis.rows; i++) {
    for (let j = 0; j < basis.cols; j++) largest[j] = Math.max(largest[j], Math.abs(D[i] * basis.data[at++]));
  }
  return largest;
}

/** The factors that make each variable's largest coefficient about 1. */
function variableFactors(
  program: SemidefiniteProgram,
  scaling: Pick<Scaling, 'blocks' | 'rows'>,
): Float64Array {
  const largest = new Float64Array(program.cost.length);
  program.blocks.forEach(({ basis, coefficients: { variable, row, column, value } }, b) => {
    const lengths = basisMagnitudes(basis, scaling.blocks[b]);
    for (let e = 0; e < value.length; e++) {
      const magnitude = Math.abs(value[e]) * lengths[row[e]] * lengths[column[e]];
      largest[variable[e]] = Math.max(largest[variable[e]], row[e] === column[e] ? 2 * magnitude : magnitude);
    }
  });
  const { variable, row, value } = program.rows.coefficients;
  for (let e = 0; e < value.length; e++) {
    largest[variable[e]] = Math.max(largest[variable[e]], Math.abs(value[e]) * scaling.rows[row[e]]);
  }
  return largest.map((magnitude) => factorFor(magnitude));
}

/** The largest entry in each row of F₀ and the Fᵢ. */
function rowMagnitudes({ constant, basis, coefficients: { row, column, value } }: Block): Float64Array {
  const n = constant.rows;
  const lengths = basisMagnitudes(basis, new Float64Array(n).fill(1));
  const weights = new Float64Array(lengths.length);
  for (let e = 0; e < value.length; e++) {
    weights[row[e]] = Math.max(weights[row[e]], Math.abs(value[e]) * lengths[column[e]]);
    weights[column[e]] = Math.max(weights[column[e]], Math.abs(value[e]) * lengths[row[e]]);
  }
  return new Float64Array(n).map((_, i) => {
    let largest = basis ? 0 : weights[i];
    for (let j = 0; j < n; j++) largest = Math.max(largest, Math.abs(constant.data[i * n + j]));
    for (let j = 0; basis && j < basis.cols; j++) {
      largest = Math.max(largest, Math.abs(basis.data[i * basis.cols + j]) * weights[j]);
    }
    return largest;
  });
}

function scalingFromCoefficients(program: SemidefiniteProgram): Scaling {
  const ones = (length: number): Float64Array => new Float64Array(length).fill(1);
  let blocks = program.blocks.map(({ constant }) => ones(constant.rows));
  let rows = ones(program.rows.constant.length);
  let variables = variableFactors(program, { blocks, rows });
  for (let sweep = 0; sweep < RUIZ_SWEEPS; sweep++) {
    const scaled = scaleProgram(program, { objective: 1, variables, blocks, rows });
    blocks = blocks.map((D, b) =>
      rowMagnitudes(scaled.blocks[b]).map((size, i) => D[i] * factorFor(size, 0.5)),
    );
    const largest = scaled.rows.constant.map(Math.abs);
    const { row, value } = scaled.rows.coefficients;
    value.forEach((entry, e) => (largest[row[e]] = Math.max(largest[row[e]], Math.abs(entry))));
    rows = rows.map((factor, i) => factor * factorFor(largest[i]));
    variables = variableFactors(program, { blocks, rows });
  }
  const { cost, quadraticCost } = scaleProgram(program, { objective: 1, variables, blocks, rows });
  const objective = factorFor(
    Math.max(maxAbs(columnVector(cost)), quadraticCost ? maxAbs(quadraticCost) : 0),
  );
  return { objective, variables, blocks, rows };
}

export function chooseScaling(program: SemidefiniteProgram): Scaling {
  const { sizes } = program;
  if (!sizes) return scalingFromCoefficients(program);
  const blocks = sizes.blocks.map((diagonal) => diagonal.map((size) => factorFor(size, 0.5)));
  const rows = sizes.rows.map((size) => factorFor(size));
  const variables = variableFactors(program, { blocks, rows });
  return { objective: factorFor(sizes.objective), variables, blocks, rows };
}

/** A point of the scaled program, in the units of the original. */
export function unscalePoint(point: PrimalDualPoint, scaling: Scaling): PrimalDualPoint {
  const { objective, variables, blocks, rows } = scaling;
  return {
    x: point.x.map((entry, i) => entry * variables[i]),
    blockDuals: point.blockDuals.map((S, b) =>
      scale(1 / objective, scaleRowsAndColumns(blocks[b], S, blocks[b])),
    ),
    rowDuals: point.rowDuals.map((entry, i) => (entry * rows[i]) / objective),
  };
}

export function scalePoint(
  point: PrimalDualPoint,
  { objective, variables, blocks, rows }: Scaling,
): PrimalDualPoint {
  return unscalePoint(point, {
    objective: 1 / objective,
    variables: reciprocals(variables),
    blocks: blocks.map(reciprocals),
    rows: reciprocals(rows),
  });
}

/** The program with the same optimal value, in the variables that the solver works in. */
export function equilibrated(program: SemidefiniteProgram): SemidefiniteProgram {
  return scaleProgram(program, { ...chooseScaling(program), objective: 1 });
}
