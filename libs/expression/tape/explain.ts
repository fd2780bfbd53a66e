import { partial } from '../calculus/partial.js';
import { describeFault, formatNumber } from '../graph/describe-fault.js';
import { isBinary, numbers, Op } from '../graph/operation.js';
import { quote } from '../source.js';
import type { Program } from './program.js';

/** Follows a register that is not finite back to the operation whose operands still were. */
export function explainValue(program: Program, start: number): string {
  const { graph, left, right, registers, nodes, blocks, variables, firstInput } = program;
  const isBad = (register: number): boolean => !Number.isFinite(registers[register]);
  let register = start;
  let reader: number | undefined;
  for (let i = writerOf(program, start); i !== undefined; i = writerOf(program, register)) {
    const step = blocks.get(i);
    const cause = step ? step.operandRegisters.find(isBad) : [left[i], right[i]].find(isBad);
    if (cause === undefined) {
      const fault = step
        ? blockFaults[step.block.kind]
        : describeFault(graph.nodes.ops[nodes[i]], registers[left[i]], registers[right[i]]);
      return fault + where(program, i);
    }
    [reader, register] = [i, cause];
  }
  const value = formatNumber(registers[register]);
  const variable = variables[register - firstInput];
  if (variable !== undefined) return `${graph.nameOf(variable)} is ${value}`;
  return `the constant ${value}${reader === undefined ? '' : where(program, reader)}`;
}

/** Names the last operation that turned a finite adjoint into one that is not. */
export function explainSlope(program: Program, adjoints: Float64Array): string {
  const { graph, left, right, registers, nodes } = program;
  for (let i = nodes.length - 1; i >= 0; i--) {
    const op = graph.nodes.ops[nodes[i]];
    if (op === Op.Block || adjoints[i] === 0 || !Number.isFinite(adjoints[i])) continue;
    const [x, y] = [registers[left[i]], registers[right[i]]];
    const isSteep = (bySecond: boolean): boolean =>
      !graph.isConstant((bySecond ? graph.nodes.second : graph.nodes.first)[nodes[i]]) &&
      !Number.isFinite(partial(numbers, op, bySecond, x, y, registers[i]));
    if (isSteep(false) || (isBinary(op) && isSteep(true))) {
      return `an infinite slope of ${Op[op].toLowerCase()} at ${formatNumber(x)}${where(program, i)}`;
    }
  }
  return 'an overflow in a derivative';
}

const blockFaults = {
  inverse: 'the inverse of a singular matrix',
  product: 'an overflow in a matrix product',
};

/** The instruction that writes a register; none does for inputs and constants. */
function writerOf({ nodes, blocks }: Program, register: number): number | undefined {
  if (register < nodes.length) return register;
  for (const [instruction, { firstResult, block }] of blocks) {
    if (register >= firstResult && register < firstResult + block.rows * block.cols) return instruction;
  }
  return undefined;
}

function where({ graph, nodes }: Program, instruction: number): string {
  const origin = graph.nodes.originOf(nodes[instruction]);
  if (!origin) return '';
  const { label } = origin.span.source;
  return ` in ${origin.derivative ? 'the derivative of ' : ''}${quote(origin.span)}${label && ` at ${label}`}`;
}
