import type { Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { isArithmetic, Op } from '../graph/operation.js';
import { schedule } from '../graph/schedule.js';
import { inverse } from '../matrix/inverse.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { factorsOf } from './block-operands.js';
import { pairVariables } from './variables.js';

/**
 * Each of `fs` with the variables `x` replaced, all at once. An operation that would fold to NaN or infinity
 * is kept as it is, so that a tape can still say which text is at fault.
 */
export function substitute(
  fs: readonly SymbolicMatrix[],
  x: SymbolicMatrix,
  replacement: SymbolicMatrix,
): SymbolicMatrix[] {
  if (replacement.count !== x.count) {
    throw new Error(`A ${replacement.shape} replacement does not fit ${x.shape} variables.`);
  }
  const { graph } = x;
  const { nodes } = graph;
  const replacements = pairVariables(x, (k) => replacement.entries[k]);
  const { order, position } = schedule(
    graph,
    fs.map((f) => f.entries),
  );
  graph.spend(order.length);
  const images = new Int32Array(order.length);
  const blocks = new Map<Scalar, SymbolicMatrix>();
  const imageOf = (node: Scalar): Scalar => images[position[node]];

  order.forEach((node, at) => {
    const [op, a, b] = [nodes.ops[node], nodes.first[node], nodes.second[node]];
    let image = node;
    nodes.attributeLike(node, false);
    if (isArithmetic(op)) {
      if (imageOf(a) !== a || imageOf(b) !== b) image = rebuild(graph, op, imageOf(a), imageOf(b));
    } else if (op === Op.Variable) {
      image = replacements.get(node) ?? node;
    } else if (op === Op.Entry) {
      image = blocks.get(a)?.entries[b] ?? node;
    } else if (op === Op.Block) {
      const block = graph.blockOf(node);
      if (block.operands.some((operand) => imageOf(operand) !== operand)) {
        const [A, B] = factorsOf(graph, block, block.operands.map(imageOf));
        blocks.set(node, block.kind === 'inverse' ? inverse(A, 'defer') : A.times(B));
      }
    }
    images[at] = image;
  });
  nodes.attributeTo(undefined);
  return fs.map((f) => f.map(imageOf));
}

function rebuild(graph: Graph, op: Op, a: Scalar, b: Scalar): Scalar {
  const image = graph.apply(op, a, b);
  return Number.isFinite(graph.constantValue(image) ?? 0) ? image : graph.nodes.operation(op, a, b);
}
