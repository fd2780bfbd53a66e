// One block's share of the Schur complement, Mᵢⱼ = tr(Fᵢ S Fⱼ Z⁻¹), in the upper triangle. Each row is formed in
// the cheaper of two ways, as in Fujisawa, Kojima and Nakata, "Exploiting Sparsity in Primal-Dual Interior-Point
// Methods for Semidefinite Programming" (1997). Both work in the block's basis, where a pair of entries of a matrix
// variable costs four multiplications: this is the Kronecker structure of the Lyapunov operator.
import { type Matrix, multiplyInto, pow, type ResidentSystem, zeros } from '#linalg';

import type { Coefficients } from './program.js';

/** What the dense way costs, in pairs of coefficients: a call, and each of the 2d³ multiplications on the kernels. */
const CALL_COST = 600;
const MULTIPLICATION_COST = 0.1;

function addRowByProducts(
  target: Float64Array,
  offset: number,
  { variable, row, column, value }: Coefficients,
  first: number,
  end: number,
  S: Matrix,
  inverseZ: Matrix,
): void {
  const width = S.rows;
  const F = zeros(width);
  for (let e = first; e < end; e++) {
    F.data[row[e] * width + column[e]] += value[e];
    F.data[column[e] * width + row[e]] += value[e];
  }
  const { data } = multiplyInto(F, multiplyInto(F, S, F), inverseZ);
  for (let f = first; f < value.length; f++) {
    const pair = data[row[f] * width + column[f]] + data[column[f] * width + row[f]];
    target[offset + variable[f]] += value[f] * pair;
  }
}

/** S and Z⁻¹ are given in the block's basis. */
export function addBlockSchur(
  system: ResidentSystem,
  coefficients: Coefficients,
  S: Matrix,
  inverseZ: Matrix,
): void {
  const { variable } = coefficients;
  const addRowByPairs = system.kroneckerRows(coefficients, S, inverseZ);
  const M = system.matrix;
  const productCost = CALL_COST + MULTIPLICATION_COST * 2 * pow(S.rows, 3);
  for (let first = 0, end = 0; first < variable.length; first = end) {
    while (end < variable.length && variable[end] === variable[first]) end++;
    const remaining = variable.length - first;
    if ((end - first) * (remaining + S.rows) <= productCost + 2 * remaining) addRowByPairs(first, end);
    else addRowByProducts(M.data, variable[first] * M.cols, coefficients, first, end, S, inverseZ);
  }
}
