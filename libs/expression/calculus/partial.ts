import { Op, type Arithmetic } from '../graph/operation.js';

/**
 * The derivative of `z = op(x, y)` by `x`, or by `y` if `bySecond`. At a kink it is the mean of the two
 * one-sided slopes, which is what a central difference sees.
 */
export function partial(m: Arithmetic, op: Op, bySecond: boolean, x: number, y: number, z: number): number {
  const one = m.constant(1);
  const [own, other] = bySecond ? [y, x] : [x, y];
  switch (op) {
    case Op.Add:
      return one;
    case Op.Subtract:
      return bySecond ? m.neg(one) : one;
    case Op.Multiply:
    case Op.GuardedMultiply:
      return other;
    case Op.Divide:
      return bySecond ? m.neg(m.div(z, y)) : m.div(one, y);
    case Op.Power:
      return bySecond
        ? m.apply(Op.GuardedMultiply, z, m.apply(Op.Log, x))
        : m.apply(Op.GuardedMultiply, y, m.apply(Op.Power, x, m.sub(y, one)));
    case Op.Atan2:
      return m.div(bySecond ? m.neg(x) : y, m.add(m.mul(x, x), m.mul(y, y)));
    case Op.Hypot:
      return m.mul(own, m.apply(Op.GuardedReciprocal, z));
    case Op.Min:
      return m.apply(Op.Step, other, own);
    case Op.Max:
      return m.apply(Op.Step, own, other);
    case Op.Step:
    case Op.Sign:
      return m.constant(0);
    case Op.Negate:
      return m.neg(one);
    case Op.Sin:
      return m.apply(Op.Cos, x);
    case Op.Cos:
      return m.neg(m.apply(Op.Sin, x));
    case Op.Sqrt:
      return m.div(m.constant(0.5), z);
    case Op.Norm:
      return m.mul(m.constant(0.5), m.apply(Op.GuardedReciprocal, z));
    case Op.GuardedReciprocal:
      return m.neg(m.mul(z, z));
    case Op.Abs:
      return m.apply(Op.Sign, x);
    case Op.Exp:
      return z;
    case Op.Log:
      return m.div(one, x);
    case Op.Log10:
      return m.div(m.constant(Math.LOG10E), x);
    case Op.Tan:
      return m.add(one, m.mul(z, z));
    case Op.Asin:
    case Op.Acos:
      return m.div(op === Op.Asin ? one : m.neg(one), m.apply(Op.Sqrt, m.sub(one, m.mul(x, x))));
    case Op.Atan:
      return m.div(one, m.add(one, m.mul(x, x)));
    case Op.Sinh:
      return m.apply(Op.Cosh, x);
    case Op.Cosh:
      return m.apply(Op.Sinh, x);
    case Op.Tanh:
      return m.sub(one, m.mul(z, z));
    case Op.Asinh:
      return m.div(one, m.apply(Op.Hypot, one, x));
    case Op.Acosh:
      return m.div(one, m.apply(Op.Sqrt, m.sub(m.mul(x, x), one)));
    case Op.Atanh:
      return m.div(one, m.sub(one, m.mul(x, x)));
    default:
      throw new Error(`${Op[op]} is not an arithmetic operation.`);
  }
}

const steepOps = new Set([Op.Sqrt, Op.Power, Op.Asin, Op.Acos, Op.Acosh, Op.Exp, Op.Sinh, Op.Cosh]);

/** Whether the slope of `op` can be infinite in a sound model: at the edge of its domain, or by overflow in a sigmoid. */
export function isSteep(op: Op): boolean {
  return steepOps.has(op);
}

/**
 * The product that the chain rule takes through `op`. A zero factor must win over an infinite slope, and over
 * whatever a branch that is not taken holds.
 */
export function chainProduct(op: Op): Op {
  const branches = op === Op.Min || op === Op.Max || op === Op.GuardedMultiply;
  return branches || isSteep(op) || op === Op.Atan2 ? Op.GuardedMultiply : Op.Multiply;
}
