import { Op } from './operation.js';

export function formatNumber(value: number): string {
  return String(Number(value.toPrecision(6))).replace('Infinity', 'Inf');
}

/** Why an operation gave no finite real number, as a noun phrase. */
export function describeFault(op: Op, x: number, y: number): string {
  const [first, second] = [formatNumber(x), formatNumber(y)];
  const name = Op[op].toLowerCase();
  switch (op) {
    case Op.Divide:
      return y === 0 ? `a division by zero (${first}/0)` : `an overflow in the division ${first}/${second}`;
    case Op.Log:
    case Op.Log10:
      return x === 0 ? 'the logarithm of zero' : `the logarithm of a negative number (${first})`;
    case Op.Sqrt:
      return `the square root of a negative number (${first})`;
    case Op.Power:
      if (x === 0) return `zero to a negative power (${second})`;
      if (x < 0 && !Number.isInteger(y))
        return `a negative number (${first}) to a fractional power (${second})`;
      return `an overflow in the power ${first}^${second}`;
    case Op.Asin:
    case Op.Acos:
    case Op.Acosh:
    case Op.Atanh:
      return `${name} of a number outside its domain (${first})`;
    case Op.Add:
    case Op.Subtract:
      return `an overflow in the sum of ${first} and ${formatNumber(op === Op.Add ? y : -y)}`;
    case Op.Multiply:
    case Op.GuardedMultiply:
      return `an overflow in the product of ${first} and ${second}`;
    default:
      return `an overflow in ${name}(${first})`;
  }
}
