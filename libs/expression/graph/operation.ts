import { pow } from '#linalg';

/** What a node computes. The tape's sweeps spell out a few of the codes, and the compiler checks them. */
export enum Op {
  Add,
  Subtract,
  Multiply,
  Divide,
  /** A product that is zero when either factor is, even if the other is infinite or NaN. */
  GuardedMultiply,
  Power,
  Atan2,
  Hypot,
  Min,
  Max,
  /** 1 if the first operand is the greater, 0 if it is the less, and ½ on a tie. */
  Step,

  Negate,
  Sin,
  Cos,
  Sqrt,
  /** The square root of a sum of squares. Its zero is a kink inside the domain, not the edge of it. */
  Norm,
  /** 1/x, but 0 at 0. */
  GuardedReciprocal,
  Abs,
  Sign,
  Exp,
  Log,
  Log10,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,

  Constant,
  Variable,
  /** A whole matrix operation. */
  Block,
  /** One entry of a block's result. */
  Entry,
}

export function isBinary(op: Op): boolean {
  return op < Op.Negate;
}

/** Whether the node is a function of one or two scalars. */
export function isArithmetic(op: Op): boolean {
  return op < Op.Constant;
}

export function isCommutative(op: Op): boolean {
  return op === Op.Add || op === Op.Multiply || op === Op.GuardedMultiply;
}

export function guardedProduct(x: number, y: number): number {
  return x === 0 || y === 0 ? 0 : x * y;
}

const functions: Partial<Record<Op, (x: number, y: number) => number>> = {
  [Op.Add]: (x, y) => x + y,
  [Op.Subtract]: (x, y) => x - y,
  [Op.Multiply]: (x, y) => x * y,
  [Op.Divide]: (x, y) => x / y,
  [Op.GuardedMultiply]: guardedProduct,
  // JavaScript alone says that 1 to an infinite power is NaN.
  [Op.Power]: (x, y) => (x === 1 ? 1 : pow(x, y)),
  [Op.Atan2]: Math.atan2,
  [Op.Hypot]: Math.hypot,
  [Op.Min]: Math.min,
  [Op.Max]: Math.max,
  [Op.Step]: (x, y) => (x === y ? 0.5 : (1 + Math.sign(x - y)) / 2),
  [Op.Negate]: (x) => -x,
  [Op.Sin]: Math.sin,
  [Op.Cos]: Math.cos,
  [Op.Sqrt]: Math.sqrt,
  [Op.Norm]: Math.sqrt,
  [Op.GuardedReciprocal]: (x) => (x === 0 ? 0 : 1 / x),
  [Op.Abs]: Math.abs,
  [Op.Sign]: Math.sign,
  [Op.Exp]: Math.exp,
  [Op.Log]: Math.log,
  [Op.Log10]: Math.log10,
  [Op.Tan]: Math.tan,
  [Op.Asin]: Math.asin,
  [Op.Acos]: Math.acos,
  [Op.Atan]: Math.atan,
  [Op.Sinh]: Math.sinh,
  [Op.Cosh]: Math.cosh,
  [Op.Tanh]: Math.tanh,
  [Op.Asinh]: Math.asinh,
  [Op.Acosh]: Math.acosh,
  [Op.Atanh]: Math.atanh,
};

/** The value of an arithmetic operation. One of a single operand ignores `y`. */
export function compute(op: Op, x: number, y: number): number {
  return functions[op]!(x, y);
}

/** Arithmetic on plain numbers or on the nodes of a graph, so that a rule written once serves both. */
export interface Arithmetic {
  constant(value: number): number;
  add(a: number, b: number): number;
  sub(a: number, b: number): number;
  mul(a: number, b: number): number;
  div(a: number, b: number): number;
  neg(a: number): number;
  apply(op: Op, a: number, b?: number): number;
}

export const numbers: Arithmetic = {
  constant: (value) => value,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  apply: (op, a, b = 0) => compute(op, a, b),
};
