import type { Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { isArithmetic, Op } from '../graph/operation.js';
import { isScheduled, schedule } from '../graph/schedule.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { BlockStep } from './block-step.js';

/** An instruction is its operation and the registers of two operands. */
export const INSTRUCTION_WORDS = 3;

/**
 * Part of a graph as straight-line code. Instruction `i` writes register `i`; after those come the inputs,
 * and then the constants and the results of blocks.
 */
export interface Program {
  readonly graph: Graph;
  readonly code: Int32Array;
  readonly registers: Float64Array;
  /** The node behind each instruction. */
  readonly nodes: Int32Array;
  readonly blocks: readonly BlockStep[];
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
  const nodes = new Int32Array(order.filter((node) => isArithmetic(ops[node]) || ops[node] === Op.Block));
  const registerAt = new Int32Array(order.length).fill(-1);
  const registerOf = (node: Scalar): number => registerAt[position[node]];

  let next = 0;
  for (const node of nodes) registerAt[position[node]] = next++;
  const firstInput = next;
  const variables = inputs.flatMap((input) => Array.from(input.entries));
  for (const variable of variables) {
    if (ops[variable] !== Op.Variable) throw new Error('The inputs of a tape must be variables.');
    if (isScheduled(reached, variable)) registerAt[position[variable]] = next;
    next++;
  }

  const code = new Int32Array(INSTRUCTION_WORDS * nodes.length);
  const blocks: BlockStep[] = [];
  order.forEach((node, at) => {
    const op = ops[node];
    const word = INSTRUCTION_WORDS * registerAt[at];
    if (isArithmetic(op)) {
      code[word] = op;
      code[word + 1] = registerOf(first[node]);
      code[word + 2] = registerOf(second[node]);
    } else if (op === Op.Block) {
      const block = graph.blockOf(node);
      code[word] = op;
      code[word + 1] = blocks.push(new BlockStep(block, block.operands.map(registerOf), next)) - 1;
      next += block.rows * block.cols;
    } else if (op === Op.Entry) {
      registerAt[at] =
        blocks[code[INSTRUCTION_WORDS * registerOf(first[node]) + 1]].firstResult + second[node];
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
  const varyingOutputs = new Int32Array(varying);
  return { graph, code, registers, nodes, blocks, variables, firstInput, outputRegisters, varyingOutputs };
}
