import { matrix, multiply, zeros, type Matrix } from '#linalg';
import { ZERO } from '../graph/graph.js';

import { COST } from '../limits.js';
import type { SymbolicMatrix } from './symbolic-matrix.js';

/** A product with fewer nonzero terms than this is always written out, entry by entry. */
const FEWEST_BLOCK_TERMS = 8192;

/** Fills `result`, which is zero, with the entries of `A B`. */
export function productEntries(A: SymbolicMatrix, B: SymbolicMatrix, result: Int32Array): void {
  const { graph, rows, cols: inner } = A;
  const { cols } = B;
  graph.spend(A.count + B.count);
  const nonzeros = nonzeroColumns(B);
  let terms = 0;
  for (let k = 0; k < A.count; k++) if (A.entries[k] !== ZERO) terms += nonzeros[k % inner].length;

  const denseCost = COST.kernelTerm * rows * inner * cols;
  if (denseCost < COST.node * terms && A.isConstant() && B.isConstant()) {
    graph.spend(denseCost);
    const product = multiply(matrix(rows, inner, A.values()!), matrix(inner, cols, B.values()!)).data;
    for (let k = 0; k < result.length; k++) result[k] = graph.constant(product[k]);
  } else if (terms < FEWEST_BLOCK_TERMS || terms < denseCost) {
    graph.spend(terms);
    writeOut(A, B, nonzeros, result);
  } else {
    graph.spend(denseCost);
    keepWhole(A, B, result);
  }
}

function keepWhole(A: SymbolicMatrix, B: SymbolicMatrix, result: Int32Array): void {
  const { graph, rows, cols: inner } = A;
  const { cols } = B;
  const operands = new Int32Array(A.count + B.count);
  operands.set(A.entries);
  operands.set(B.entries, A.count);
  const block = graph.block({ kind: 'product', rows, inner, cols, operands });
  // Entries that no term reaches stay exact zeros.
  const pattern = multiply(patternOf(A), patternOf(B)).data;
  for (let k = 0; k < result.length; k++) if (pattern[k] > 0) result[k] = graph.entry(block, k);
}

function writeOut(A: SymbolicMatrix, B: SymbolicMatrix, nonzeros: number[][], result: Int32Array): void {
  const { graph } = A;
  for (let i = 0; i < A.rows; i++) {
    for (let k = 0; k < A.cols; k++) {
      const factor = A.get(i, k);
      if (factor === ZERO) continue;
      for (const j of nonzeros[k]) {
        const at = i * B.cols + j;
        result[at] = graph.add(result[at], graph.mul(factor, B.get(k, j)));
      }
    }
  }
}

function nonzeroColumns(B: SymbolicMatrix): number[][] {
  const columns: number[][] = [];
  for (let i = 0; i < B.rows; i++) {
    const row: number[] = [];
    for (let j = 0; j < B.cols; j++) if (B.get(i, j) !== ZERO) row.push(j);
    columns.push(row);
  }
  return columns;
}

function patternOf({ rows, cols, entries }: SymbolicMatrix): Matrix {
  const pattern = zeros(rows, cols);
  for (let k = 0; k < entries.length; k++) if (entries[k] !== ZERO) pattern.data[k] = 1;
  return pattern;
}
