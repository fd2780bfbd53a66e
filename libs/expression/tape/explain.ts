import { partial } from '../calculus/partial.js';
import { describeFault, formatNumber } from '../graph/describe-fault.js';
import { isBinary, numbers, Op } from '../graph/operation.js';
import { quote } from '../source.js';
import { INSTRUCTION_WORDS, type Program } from './program.js';

/** Follows a register that is not finite back to the operation whose operands still were. */
export function explainValue(program: Program, start: number): string {
  const { graph, code, registers, nodes, blocks, variables, firstInput } = program;
  const isBad = (register: number): boolean => !Number.isFinite(registers[register]);
  let register = start;
  let user: number | undefined;
  for (;;) {
    const instruction = instructionOf(program, register);
    if (instruction === undefined) {
      const value = formatNumber(registers[register]);
      const variable = variables[register - firstInput];
      return variable === undefined
        ? `the constant ${value}${where(program, user)}`
        : `${graph.nameOf(variable)} is ${value}`;
    }
    const [op, a, b] = code.subarray(INSTRUCTION_WORDS * instruction);
    const cause = op === Op.Block ? blocks[a].operandRegisters.find(isBad) : [a, b].find(isBad);
    if (cause === undefined) {
      const fault =
        op === Op.Block
          ? describeBlockFault(blocks[a].block.kind)
          : describeFault(op, registers[a], registers[b]);
      const derivative = graph.nodes.originOf(nodes[instruction])?.derivative ? ' in the derivative' : '';
      return `${fault}${derivative}${where(program, instruction, derivative ? 'of' : 'in')}`;
    }
    user = instruction;
    register = cause;
  }
}

/** Names the last operation that turned a finite adjoint into one that is not. */
export function explainSlope(program: Program, adjoints: Float64Array): string {
  const { code, registers, nodes } = program;
  const isBad = (register: number): boolean => !Number.isFinite(adjoints[register]);
  for (let i = nodes.length - 1; i >= 0; i--) {
    const [op, a, b] = code.subarray(INSTRUCTION_WORDS * i);
    if (op === Op.Block || adjoints[i] === 0 || isBad(i)) continue;
    const isSteep = (bySecond: boolean): boolean =>
      !Number.isFinite(partial(numbers, op, bySecond, registers[a], registers[b], registers[i]));
    const bySecond = isBinary(op) && isSteep(true) && b < program.firstInput + program.variables.length;
    if ((isSteep(false) && isBad(a)) || bySecond) {
      const at = formatNumber(registers[a]);
      return `an infinite slope of ${Op[op].toLowerCase()} at ${at}${where(program, i)}`;
    }
  }
  return 'an overflow in a derivative';
}

function describeBlockFault(kind: string): string {
  return kind === 'inverse' ? 'the inverse of a singular matrix' : 'an overflow in a matrix product';
}

function instructionOf({ code, nodes, blocks }: Program, register: number): number | undefined {
  if (register < nodes.length) return register;
  const index = blocks.findIndex(
    ({ firstResult, block }) => register >= firstResult && register < firstResult + block.rows * block.cols,
  );
  if (index < 0) return undefined;
  return nodes.findIndex(
    (_, i) => code[INSTRUCTION_WORDS * i] === Op.Block && code[INSTRUCTION_WORDS * i + 1] === index,
  );
}

function where({ graph, nodes }: Program, instruction: number | undefined, preposition = 'in'): string {
  const span = instruction === undefined ? undefined : graph.nodes.originOf(nodes[instruction])?.span;
  if (!span) return '';
  return ` ${preposition} ${quote(span)}${span.source.label ? ` at ${span.source.label}` : ''}`;
}
