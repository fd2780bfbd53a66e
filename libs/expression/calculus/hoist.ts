import type { Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { isArithmetic, Op } from '../graph/operation.js';
import { schedule } from '../graph/schedule.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';

export interface Hoisted {
  /** The given expressions, in the varying variables and in `variables` alone. */
  readonly expressions: SymbolicMatrix[];
  /** A column of new variables, and the expressions that they stand for. */
  readonly variables: SymbolicMatrix;
  readonly values: SymbolicMatrix;
}

/** Splits off whatever does not depend on `varying`, so that a tape that runs in a loop need not repeat it. */
export function hoist(
  graph: Graph,
  fs: readonly SymbolicMatrix[],
  varying: readonly SymbolicMatrix[],
): Hoisted {
  const { nodes } = graph;
  const { order, position } = schedule(
    graph,
    fs.map((f) => f.entries),
  );
  graph.spend(order.length);
  const loopVariables = new Set(varying.flatMap((x) => Array.from(x.entries)));
  const varies = new Uint8Array(order.length);
  const images = new Int32Array(order.length).fill(-1);
  const variables: Scalar[] = [];
  const values: Scalar[] = [];

  const isVarying = (node: Scalar): boolean => varies[position[node]] === 1;

  function imageOf(node: Scalar): Scalar {
    if (graph.isConstant(node)) return node;
    if (images[position[node]] < 0) {
      values.push(node);
      variables.push((images[position[node]] = graph.variable(`constant ${values.length}`)));
    }
    return images[position[node]];
  }

  function rebuild(node: Scalar): Scalar | undefined {
    const [op, a, b] = [nodes.ops[node], nodes.first[node], nodes.second[node]];
    if (isArithmetic(op)) {
      return isVarying(a) || isVarying(b) ? nodes.operation(op, imageOf(a), imageOf(b)) : undefined;
    }
    if (op === Op.Entry) return isVarying(a) ? graph.entry(imageOf(a), b) : undefined;
    if (op !== Op.Block) return loopVariables.has(node) ? node : undefined;
    const block = graph.blockOf(node);
    if (!block.operands.some(isVarying)) return undefined;
    return graph.block({ ...block, operands: block.operands.map(imageOf) });
  }

  order.forEach((node, at) => {
    nodes.attributeLike(node, false);
    const image = rebuild(node);
    if (image === undefined) return;
    varies[at] = 1;
    images[at] = image;
  });
  nodes.attributeTo(undefined);
  const expressions = fs.map((f) => f.map(imageOf));
  const column = (entries: Scalar[]): SymbolicMatrix =>
    new SymbolicMatrix(graph, entries.length, 1, Int32Array.from(entries));
  return { expressions, variables: column(variables), values: column(values) };
}
