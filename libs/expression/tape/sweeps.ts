// The common operations have loops of their own. Their cases are literals, as only those compile to a jump table.
import { partial } from '../calculus/partial.js';
import { compute, guardedProduct, isBinary, numbers, Op } from '../graph/operation.js';
import type { Program } from './program.js';

export function sweepForward(program: Program, rootOfZero: number): void {
  const { ops, starts, left, right, registers } = program;
  for (let run = 0, i = 0; run < ops.length; run++) {
    const end = starts[run + 1];
    switch (ops[run]) {
      case 0 satisfies Op.Add:
        for (; i < end; i++) registers[i] = registers[left[i]] + registers[right[i]];
        break;
      case 1 satisfies Op.Subtract:
        for (; i < end; i++) registers[i] = registers[left[i]] - registers[right[i]];
        break;
      case 2 satisfies Op.Multiply:
        for (; i < end; i++) registers[i] = registers[left[i]] * registers[right[i]];
        break;
      case 3 satisfies Op.Divide:
        for (; i < end; i++) registers[i] = registers[left[i]] / registers[right[i]];
        break;
      case 4 satisfies Op.GuardedMultiply:
        for (; i < end; i++) registers[i] = guardedProduct(registers[left[i]], registers[right[i]]);
        break;
      case 11 satisfies Op.Negate:
        for (; i < end; i++) registers[i] = -registers[left[i]];
        break;
      default:
        forwardRun(program, ops[run], i, end, rootOfZero);
        i = end;
    }
  }
}

/** Kept apart, so that the first use of a rare operation does not undo the optimised code of the common ones. */
function forwardRun(
  { left, right, registers, blocks }: Program,
  op: Op,
  start: number,
  end: number,
  rootOfZero: number,
): void {
  for (let i = start; i < end; i++) {
    const x = registers[left[i]];
    if (op === Op.Sin) registers[i] = Math.sin(x);
    else if (op === Op.Cos) registers[i] = Math.cos(x);
    else if (op === Op.Exp) registers[i] = Math.exp(x);
    else if (op === Op.Sqrt) registers[i] = x === 0 ? rootOfZero : Math.sqrt(x);
    else if (op === Op.Block) blocks.get(i)!.forward(registers);
    else registers[i] = compute(op, x, registers[right[i]]);
  }
}

/**
 * Adds to the adjoint of every register what the adjoints of later ones owe it. A zero adjoint is passed over, so
 * an infinite slope there does no harm. Returns false if that happened at a root or power of zero, where zero times
 * infinity may stand for any number.
 */
export function sweepReverse(program: Program, adjoints: Float64Array): boolean {
  const { ops, starts, left, right, registers } = program;
  let settled = true;
  for (let run = ops.length - 1; run >= 0; run--) {
    const end = starts[run + 1];
    let i = starts[run];
    switch (ops[run]) {
      case 0 satisfies Op.Add:
        for (; i < end; i++) {
          const adjoint = adjoints[i];
          adjoints[left[i]] += adjoint;
          adjoints[right[i]] += adjoint;
        }
        break;
      case 1 satisfies Op.Subtract:
        for (; i < end; i++) {
          const adjoint = adjoints[i];
          adjoints[left[i]] += adjoint;
          adjoints[right[i]] -= adjoint;
        }
        break;
      case 2 satisfies Op.Multiply:
        for (; i < end; i++) {
          const adjoint = adjoints[i];
          if (adjoint === 0) continue;
          const a = left[i];
          const b = right[i];
          adjoints[a] += adjoint * registers[b];
          adjoints[b] += adjoint * registers[a];
        }
        break;
      case 3 satisfies Op.Divide:
        for (; i < end; i++) {
          if (adjoints[i] === 0) continue;
          const scaled = adjoints[i] / registers[right[i]];
          adjoints[left[i]] += scaled;
          adjoints[right[i]] -= scaled * registers[i];
        }
        break;
      case 4 satisfies Op.GuardedMultiply:
        for (; i < end; i++) {
          adjoints[left[i]] += guardedProduct(adjoints[i], registers[right[i]]);
          adjoints[right[i]] += guardedProduct(adjoints[i], registers[left[i]]);
        }
        break;
      case 11 satisfies Op.Negate:
        for (; i < end; i++) adjoints[left[i]] -= adjoints[i];
        break;
      default:
        if (!reverseRun(program, adjoints, ops[run], i, end)) settled = false;
    }
  }
  return settled;
}

function reverseRun(
  { left, right, registers, blocks }: Program,
  adjoints: Float64Array,
  op: Op,
  start: number,
  end: number,
): boolean {
  let settled = true;
  for (let i = start; i < end; i++) {
    const adjoint = adjoints[i];
    const x = registers[left[i]];
    if (op === Op.Block) blocks.get(i)!.reverse(adjoints);
    else if (adjoint === 0) settled &&= (op !== Op.Sqrt && op !== Op.Power) || registers[i] !== 0;
    else if (op === Op.Sin) adjoints[left[i]] += adjoint * Math.cos(x);
    else if (op === Op.Cos) adjoints[left[i]] -= adjoint * Math.sin(x);
    else {
      const y = registers[right[i]];
      const byFirst = partial(numbers, op, false, x, y, registers[i]);
      const bySecond = isBinary(op) ? partial(numbers, op, true, x, y, registers[i]) : 0;
      adjoints[left[i]] += guardedProduct(adjoint, byFirst);
      adjoints[right[i]] += guardedProduct(adjoint, bySecond);
    }
  }
  return settled;
}
