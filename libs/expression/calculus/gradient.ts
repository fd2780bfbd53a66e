import { ONE, ZERO, type Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { isArithmetic, isBinary, Op } from '../graph/operation.js';
import { isScheduled, schedule, type Schedule } from '../graph/schedule.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { factorsOf, resultOf } from './block-operands.js';
import { chainProduct, partial } from './partial.js';
import { pairVariables } from './variables.js';

/** The derivative of the 1×1 matrix `f` by `x`, in the shape of `x`. Reverse mode: a few times the size of `f`. */
export function gradient(f: SymbolicMatrix, x: SymbolicMatrix): SymbolicMatrix {
  if (f.count !== 1) throw new Error(`A gradient needs a scalar, not a ${f.shape} matrix.`);
  const { graph } = f;
  const { nodes } = graph;
  const reached = schedule(graph, [f.entries]);
  const { order, position } = reached;
  graph.spend(order.length);
  const active = markActive(graph, reached, x);
  const isActive = (node: Scalar): boolean => active[position[node]] === 1;
  const adjoints = new Int32Array(order.length);
  const blockAdjoints = new Map<Scalar, SymbolicMatrix>();
  adjoints[position[f.entries[0]]] = ONE;

  function accumulate(node: Scalar, term: Scalar): void {
    adjoints[position[node]] = graph.add(adjoints[position[node]], term);
  }

  function accumulateAll(operand: SymbolicMatrix, terms: () => SymbolicMatrix): void {
    if (operand.entries.some(isActive))
      terms().entries.forEach((term, k) => accumulate(operand.entries[k], term));
  }

  function throughBlock(node: Scalar, adjoint: SymbolicMatrix): void {
    const block = graph.blockOf(node);
    const [A, B] = factorsOf(graph, block);
    if (block.kind === 'inverse') {
      const Xt = resultOf(graph, node).transpose();
      accumulateAll(A, () => Xt.times(adjoint).times(Xt).scale(-1));
    } else {
      accumulateAll(A, () => adjoint.times(B.transpose()));
      accumulateAll(B, () => A.transpose().times(adjoint));
    }
  }

  for (let at = order.length - 1; at >= 0; at--) {
    const node = order[at];
    const [op, a, b] = [nodes.ops[node], nodes.first[node], nodes.second[node]];
    if (!active[at] || (adjoints[at] === ZERO && !blockAdjoints.has(node))) continue;
    nodes.attributeLike(node, true);
    if (isArithmetic(op)) {
      const product = chainProduct(op);
      if (isActive(a))
        accumulate(a, graph.apply(product, adjoints[at], partial(graph, op, false, a, b, node)));
      if (isBinary(op) && isActive(b)) {
        accumulate(b, graph.apply(product, adjoints[at], partial(graph, op, true, a, b, node)));
      }
    } else if (op === Op.Entry) {
      const { rows, cols } = graph.blockOf(a);
      if (!blockAdjoints.has(a)) blockAdjoints.set(a, SymbolicMatrix.zeros(graph, rows, cols));
      blockAdjoints.get(a)!.entries[b] = adjoints[at];
    } else if (op === Op.Block) {
      throughBlock(node, blockAdjoints.get(node)!);
    }
  }
  nodes.attributeTo(undefined);
  return x.map((variable) => (isScheduled(reached, variable) ? adjoints[position[variable]] : ZERO));
}

/** Flags, by position, the scheduled nodes that depend on `x`. */
function markActive(graph: Graph, { order, position }: Schedule, x: SymbolicMatrix): Uint8Array {
  const { ops, first, second } = graph.nodes;
  const variables = pairVariables(x, () => true);
  const active = new Uint8Array(order.length);
  order.forEach((node, at) => {
    const op = ops[node];
    if (isArithmetic(op)) active[at] = active[position[first[node]]] | active[position[second[node]]];
    else if (op === Op.Entry) active[at] = active[position[first[node]]];
    else if (op === Op.Block)
      for (const operand of graph.blockOf(node).operands) active[at] |= active[position[operand]];
    else if (variables.has(node)) active[at] = 1;
  });
  return active;
}
