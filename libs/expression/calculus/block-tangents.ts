import { ZERO, type Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { factorsOf, resultOf } from './block-operands.js';
import { addTangents, NO_TANGENT, type Tangent } from './tangent.js';

/** The tangents of a block's result, row by row, from those of its operands. */
export function blockTangents(graph: Graph, node: Scalar, operands: readonly Tangent[]): Tangent[] {
  const block = graph.blockOf(node);
  const { rows, inner, cols } = block;
  if (block.kind === 'inverse') {
    // d(A⁻¹) = -A⁻¹ dA A⁻¹
    const X = resultOf(graph, node);
    return timesTangents(X.scale(-1), tangentsTimes(operands, rows, X), cols);
  }
  const [A, B] = factorsOf(graph, block);
  const left = tangentsTimes(operands.slice(0, rows * inner), rows, B);
  const right = timesTangents(A, operands.slice(rows * inner), cols);
  return left.map((tangent, k) => addTangents(graph, tangent, right[k]));
}

/** `A dB` for all directions in one matrix product, with a column for each that a column of `dB` holds. */
function timesTangents(A: SymbolicMatrix, dB: readonly Tangent[], cols: number): Tangent[] {
  const { graph, rows, cols: inner } = A;
  const columnOf: Map<number, number>[] = [];
  let width = 0;
  for (let j = 0; j < cols; j++) {
    const directions = new Set<number>();
    for (let i = 0; i < inner; i++) {
      const tangent = dB[i * cols + j];
      for (let k = 0; k < tangent.length; k += 2) directions.add(tangent[k]);
    }
    columnOf.push(new Map([...directions].sort((a, b) => a - b).map((direction) => [direction, width++])));
  }
  if (width === 0) return new Array<Tangent>(rows * cols).fill(NO_TANGENT);

  const wide = SymbolicMatrix.zeros(graph, inner, width);
  dB.forEach((tangent, at) => {
    const [i, j] = [Math.floor(at / cols), at % cols];
    for (let k = 0; k < tangent.length; k += 2) {
      wide.entries[i * width + columnOf[j].get(tangent[k])!] = tangent[k + 1];
    }
  });
  const product = A.times(wide);
  return Array.from({ length: rows * cols }, (_, at) => {
    const tangent: number[] = [];
    for (const [direction, column] of columnOf[at % cols]) {
      const value = product.get(Math.floor(at / cols), column);
      if (value !== ZERO) tangent.push(direction, value);
    }
    return tangent;
  });
}

/** `dA B`, as the transpose of `B' dA'`. */
function tangentsTimes(dA: readonly Tangent[], rows: number, B: SymbolicMatrix): Tangent[] {
  return transposed(timesTangents(B.transpose(), transposed(dA, rows, B.rows), rows), B.cols, rows);
}

function transposed(tangents: readonly Tangent[], rows: number, cols: number): Tangent[] {
  return tangents.map((_, at) => tangents[(at % rows) * cols + Math.floor(at / rows)]);
}
