import type { Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { isArithmetic, Op } from '../graph/operation.js';
import type { Schedule } from '../graph/schedule.js';

const OP_COUNT = Op.Entry + 1;

/** The nodes that take an instruction, in runs of one operation. */
export interface Runs {
  readonly nodes: Int32Array;
  readonly ops: Uint8Array;
  /** Run `r` takes the instructions from `starts[r]` up to `starts[r + 1]`. */
  readonly starts: Int32Array;
}

/**
 * Orders nodes by their depth, and within a depth by operation. No instruction of a run then waits for another,
 * and the sweeps choose an operation once a run rather than once an instruction.
 */
export function arrangeInRuns(graph: Graph, { order, position }: Schedule): Runs {
  const { ops, first, second } = graph.nodes;
  const depths = new Int32Array(order.length);
  const depthOf = (node: Scalar): number => depths[position[node]];
  const groups = new Map<number, Scalar[]>();
  let count = 0;
  for (let at = 0; at < order.length; at++) {
    const node = order[at];
    const op = ops[node];
    if (isArithmetic(op)) {
      depths[at] = 1 + Math.max(depthOf(first[node]), depthOf(second[node]));
    } else if (op === Op.Block) {
      depths[at] =
        1 + graph.blockOf(node).operands.reduce((deepest, operand) => Math.max(deepest, depthOf(operand)), 0);
    } else {
      if (op === Op.Entry) depths[at] = depthOf(first[node]);
      continue;
    }
    const key = depths[at] * OP_COUNT + op;
    const group = groups.get(key);
    if (group) group.push(node);
    else groups.set(key, [node]);
    count++;
  }

  const keys = new Int32Array(groups.keys()).sort();
  const runs = {
    nodes: new Int32Array(count),
    ops: new Uint8Array(keys.length),
    starts: new Int32Array(keys.length + 1),
  };
  keys.forEach((key, run) => {
    const group = groups.get(key)!;
    runs.nodes.set(group, runs.starts[run]);
    runs.ops[run] = key % OP_COUNT;
    runs.starts[run + 1] = runs.starts[run] + group.length;
  });
  return runs;
}
