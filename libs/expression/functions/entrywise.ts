import type { Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { Op } from '../graph/operation.js';
import type { Builtin, Builtins } from './builtin.js';

const STEP_ADVICE =
  'Its steps have no useful derivative: use a smooth form, such as tanh(x/0.01) for sign(x).';
const DEGREE = Math.PI / 180;

function smooth(rule: (graph: Graph, x: Scalar) => Scalar): Builtin {
  return { arity: [1, 1], call: (args) => args.matrix(0).map((x) => rule(args.graph, x)) };
}

function unary(op: Op): Builtin {
  return smooth((graph, x) => graph.apply(op, x));
}

function reciprocalOf(op: Op): Builtin {
  return smooth((graph, x) => graph.div(graph.constant(1), graph.apply(op, x)));
}

/** Exact at multiples of a right angle, as in MATLAB, so that `cosd(90)` is a true zero. */
function ofDegrees(op: Op.Sin | Op.Cos, graph: Graph, x: Scalar): Scalar {
  const value = graph.apply(op, graph.mul(x, graph.constant(DEGREE)));
  const isRightAngle = (graph.constantValue(x) ?? NaN) % 90 === 0;
  return isRightAngle ? graph.constant(Math.round(graph.constantValue(value)!)) : value;
}

function binary(op: Op): Builtin {
  return {
    arity: [2, 2],
    broadcasts: true,
    call: (args) => args.matrix(0).broadcast(args.matrix(1), (a, b) => args.graph.apply(op, a, b)),
  };
}

function ofConstants(count: 1 | 2, rule: (x: number, y: number) => number): Builtin {
  return {
    arity: [count, count],
    broadcasts: true,
    call(args) {
      const { graph } = args;
      for (let k = 0; k < count; k++) args.numbers(k, STEP_ADVICE);
      const combine = (a: Scalar, b: Scalar): Scalar =>
        graph.constant(rule(graph.constantValue(a)!, graph.constantValue(b)!));
      return args.matrix(0).broadcast(args.matrix(count - 1), combine);
    },
  };
}

/** A quotient within rounding of a whole number counts as that number, so `mod(0.3, 0.1)` is 0. */
function remainder(x: number, y: number, whole: (quotient: number) => number): number {
  const quotient = x / y;
  const nearest = Math.round(quotient);
  if (!Number.isInteger(y) && Math.abs((quotient - nearest) / nearest) < Number.EPSILON) return 0;
  return x - y * whole(quotient);
}

export const entrywise: Builtins = {
  sin: unary(Op.Sin),
  cos: unary(Op.Cos),
  tan: unary(Op.Tan),
  sec: reciprocalOf(Op.Cos),
  csc: reciprocalOf(Op.Sin),
  cot: reciprocalOf(Op.Tan),
  asin: unary(Op.Asin),
  acos: unary(Op.Acos),
  atan: unary(Op.Atan),
  atan2: binary(Op.Atan2),
  sinh: unary(Op.Sinh),
  cosh: unary(Op.Cosh),
  tanh: unary(Op.Tanh),
  sech: reciprocalOf(Op.Cosh),
  asinh: unary(Op.Asinh),
  acosh: unary(Op.Acosh),
  atanh: unary(Op.Atanh),
  sind: smooth((graph, x) => ofDegrees(Op.Sin, graph, x)),
  cosd: smooth((graph, x) => ofDegrees(Op.Cos, graph, x)),
  tand: smooth((graph, x) => graph.div(ofDegrees(Op.Sin, graph, x), ofDegrees(Op.Cos, graph, x))),
  deg2rad: smooth((graph, x) => graph.mul(x, graph.constant(DEGREE))),
  rad2deg: smooth((graph, x) => graph.mul(x, graph.constant(180 / Math.PI))),
  exp: unary(Op.Exp),
  log: unary(Op.Log),
  log10: unary(Op.Log10),
  log2: smooth((graph, x) =>
    graph.isConstant(x)
      ? graph.constant(Math.log2(graph.constantValue(x)!))
      : graph.mul(graph.apply(Op.Log, x), graph.constant(Math.LOG2E)),
  ),
  sqrt: unary(Op.Sqrt),
  abs: unary(Op.Abs),
  hypot: binary(Op.Hypot),
  power: binary(Op.Power),
  double: smooth((_, x) => x),

  floor: ofConstants(1, Math.floor),
  ceil: ofConstants(1, Math.ceil),
  fix: ofConstants(1, Math.trunc),
  // Halves go away from zero, where JavaScript sends them up.
  round: ofConstants(1, (x) => Math.sign(x) * Math.round(Math.abs(x))),
  sign: ofConstants(1, Math.sign),
  mod: ofConstants(2, (x, y) => (y === 0 ? x : remainder(x, y, Math.floor))),
  rem: ofConstants(2, (x, y) => remainder(x, y, Math.trunc)),
  logical: { ...ofConstants(1, (x) => Number(x !== 0)), logical: 'always' },
};
