import type { Block, Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';

/** The two factors of a product block, with `entries` in place of its operands. */
export function factorsOf(
  graph: Graph,
  block: Block,
  entries = block.operands,
): [SymbolicMatrix, SymbolicMatrix] {
  const { rows, inner, cols } = block;
  return [
    new SymbolicMatrix(graph, rows, inner, entries.subarray(0, rows * inner)),
    new SymbolicMatrix(graph, inner, cols, entries.subarray(rows * inner)),
  ];
}

export function resultOf(graph: Graph, node: Scalar): SymbolicMatrix {
  const { rows, cols } = graph.blockOf(node);
  return SymbolicMatrix.build(graph, rows, cols, (i, j) => graph.entry(node, i * cols + j));
}
