import type { Graph } from './graph.js';
import type { Scalar } from './node-table.js';
import { isArithmetic, Op } from './operation.js';

/** The nodes that some roots depend on, each after its operands. */
export interface Schedule {
  readonly order: readonly Scalar[];
  /** Where a scheduled node stands in `order`. It holds only until the next schedule of the same graph. */
  readonly position: Int32Array;
}

/** Kept per graph and never cleared, so that scheduling costs what it visits, however large the graph. */
const positions = new WeakMap<Graph, Int32Array>();

export function isScheduled({ order, position }: Schedule, node: Scalar): boolean {
  return node < position.length && position[node] < order.length && order[position[node]] === node;
}

/**
 * Depth-first from the roots, so that the order, and with it the rounding of every sum built by walking it,
 * depends on the expressions alone and not on when their nodes were made.
 */
export function schedule(graph: Graph, roots: readonly Int32Array[]): Schedule {
  const { ops, first, second } = graph.nodes;
  let position = positions.get(graph);
  if (!position || position.length < ops.length)
    positions.set(graph, (position = new Int32Array(ops.length)));
  const order: Scalar[] = [];
  const result = { order, position };

  // A complemented index stands for a node whose operands are done.
  const pending: number[] = [];
  for (const entries of roots) {
    for (let i = 0; i < entries.length; i++) {
      if (!isScheduled(result, entries[i])) pending.push(entries[i]);
      while (pending.length > 0) {
        const node = pending.pop()!;
        if (node < 0) {
          position[~node] = order.push(~node) - 1;
        } else if (!isScheduled(result, node)) {
          const op = ops[node];
          if (op === Op.Constant || op === Op.Variable) position[node] = order.push(node) - 1;
          else pending.push(~node);
          if (isArithmetic(op)) pending.push(second[node], first[node]);
          else if (op === Op.Entry) pending.push(first[node]);
          else if (op === Op.Block) for (const operand of graph.blockOf(node).operands) pending.push(operand);
        }
      }
    }
  }
  return result;
}
