import { partial } from '../calculus/partial.js';
import { compute, isBinary, numbers, Op } from '../graph/operation.js';
import { INSTRUCTION_WORDS, type Program } from './program.js';

// The cases below are literals because only those compile to a jump table.

export function sweepForward({ code, registers, blocks }: Program, rootOfZero: number): void {
  for (let word = 0, i = 0; word < code.length; word += INSTRUCTION_WORDS, i++) {
    const x = registers[code[word + 1]];
    const y = registers[code[word + 2]];
    switch (code[word]) {
      case 0 satisfies Op.Add:
        registers[i] = x + y;
        break;
      case 1 satisfies Op.Subtract:
        registers[i] = x - y;
        break;
      case 2 satisfies Op.Multiply:
        registers[i] = x * y;
        break;
      case 3 satisfies Op.Divide:
        registers[i] = x / y;
        break;
      case 11 satisfies Op.Negate:
        registers[i] = -x;
        break;
      case 12 satisfies Op.Sin:
        registers[i] = Math.sin(x);
        break;
      case 13 satisfies Op.Cos:
        registers[i] = Math.cos(x);
        break;
      case 14 satisfies Op.Sqrt:
        registers[i] = x === 0 ? rootOfZero : Math.sqrt(x);
        break;
      default:
        if (code[word] === Op.Block) blocks[code[word + 1]].forward(registers);
        else registers[i] = compute(code[word], x, y);
    }
  }
}

/**
 * Adds to the adjoint of every register what the adjoints of later ones owe it. Returns false if it passed over
 * a square root of zero, where zero times infinity may stand for any number.
 */
export function sweepReverse({ code, registers, blocks, nodes }: Program, adjoints: Float64Array): boolean {
  let settled = true;
  for (let i = nodes.length - 1; i >= 0; i--) {
    const word = INSTRUCTION_WORDS * i;
    const op = code[word];
    const a = code[word + 1];
    const b = code[word + 2];
    const adjoint = adjoints[i];
    // What nothing depends on is passed over, so an infinite slope there does no harm.
    if (adjoint === 0) {
      if (op === Op.Block) blocks[a].reverse(adjoints);
      else if (op === Op.Sqrt && registers[i] === 0) settled = false;
      continue;
    }
    switch (op) {
      case 0 satisfies Op.Add:
        adjoints[a] += adjoint;
        adjoints[b] += adjoint;
        break;
      case 1 satisfies Op.Subtract:
        adjoints[a] += adjoint;
        adjoints[b] -= adjoint;
        break;
      case 2 satisfies Op.Multiply:
        adjoints[a] += adjoint * registers[b];
        adjoints[b] += adjoint * registers[a];
        break;
      case 3 satisfies Op.Divide:
        adjoints[a] += adjoint / registers[b];
        adjoints[b] -= (adjoint * registers[i]) / registers[b];
        break;
      default: {
        const byFirst = partial(numbers, op, false, registers[a], registers[b], registers[i]);
        const bySecond = isBinary(op)
          ? partial(numbers, op, true, registers[a], registers[b], registers[i])
          : 0;
        if (byFirst !== 0) adjoints[a] += adjoint * byFirst;
        if (bySecond !== 0) adjoints[b] += adjoint * bySecond;
      }
    }
  }
  return settled;
}
