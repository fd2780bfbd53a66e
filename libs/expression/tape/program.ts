import type { Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { isArithmetic, Op } from '../graph/operation.js';
import { isScheduled, schedule } from '../graph/schedule.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { BlockStep } from './block-step.js';
import { arrangeInRuns, type Runs } from './runs.js';

/**
 * Part of a graph as straight-line code. Instruction `i` writes register `i`; after those come the inputs,
 * and then the constants and the results of blocks.
 */
export interface Program extends Runs {
  readonly graph: Graph;
  /** The registers of each instruction's operands. */
  readonly left: Int32Array;
  readonly right: Int32Array;
  readonly registers: Float64Array;
  /** By instruction. */
  readonly blocks: ReadonlyMap<number, BlockStep>;
  /** Every input's entries in turn, and the register of the first. */
  readonly variables: readonly Scalar[];
  readonly firstInput: number;
  /** The register of each entry of every output in turn. */
  readonly outputRegisters: Int32Array;
  /** The entries of `outputRegisters` that are not constants. */
  readonly varyingOutputs: Int32Array;
}

export function compileProgram(
  graph: Graph,
  inputs: readonly SymbolicMatrix[],
  outputs: readonly SymbolicMatrix[],
): Program {
  const { ops, first, second, values } = graph.nodes;
  const reached = schedule(
    graph,
    outputs.map((output) => output.entries),
  );
  const { order, position } = reached;
  const runs = arrangeInRuns(graph, reached);
  const registerAt = new Int32Array(order.length).fill(-1);
  const registerOf = (node: Scalar): number => registerAt[position[node]];

  let next = 0;
  for (const node of runs.nodes) registerAt[position[node]] = next++;
  const firstInput = next;
  const variables = inputs.flatMap((input) => Array.from(input.entries));
  for (const variable of variables) {
    if (ops[variable] !== Op.Variable) throw new Error('The inputs of a tape must be variables.');
    if (isScheduled(reached, variable)) registerAt[position[variable]] = next;
    next++;
  }

  const left = new Int32Array(runs.nodes.length);
  const right = new Int32Array(runs.nodes.length);
  const blocks = new Map<number, BlockStep>();
  order.forEach((node, at) => {
    const op = ops[node];
    if (isArithmetic(op)) {
      left[registerAt[at]] = registerOf(first[node]);
      right[registerAt[at]] = registerOf(second[node]);
    } else if (op === Op.Block) {
      const block = graph.blockOf(node);
      blocks.set(registerAt[at], new BlockStep(block, block.operands.map(registerOf), next));
      next += block.rows * block.cols;
    } else if (op === Op.Entry) {
      registerAt[at] = blocks.get(registerOf(first[node]))!.firstResult + second[node];
    } else if (op === Op.Constant) {
      registerAt[at] = next++;
    } else if (registerAt[at] < 0) {
      throw new Error(
        `An output of the tape depends on ${graph.nameOf(node)}, which is not among its inputs.`,
      );
    }
  });

  const registers = new Float64Array(next);
  order.forEach((node, at) => {
    if (ops[node] === Op.Constant) registers[registerAt[at]] = values[node];
  });

  const outputRegisters = new Int32Array(outputs.reduce((sum, output) => sum + output.count, 0));
  const varying: number[] = [];
  let written = 0;
  for (const { entries } of outputs) {
    for (let k = 0; k < entries.length; k++) {
      if (ops[entries[k]] !== Op.Constant) varying.push(written);
      outputRegisters[written++] = registerOf(entries[k]);
    }
  }
  return {
    nodes: runs.nodes,
    ops: runs.ops,
    starts: runs.starts,
    graph,
    left,
    right,
    registers,
    blocks,
    variables,
    firstInput,
    outputRegisters,
    varyingOutputs: new Int32Array(varying),
  };
}
