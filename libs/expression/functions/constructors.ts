import { ONE, ZERO } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { Op } from '../graph/operation.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import type { Arguments, Builtin, Builtins } from './builtin.js';

function patterned(entry: (i: number, j: number) => Scalar): Builtin {
  return { arity: [0, Infinity], call: (args) => SymbolicMatrix.build(args.graph, ...args.size(0), entry) };
}

/** With arguments, `pi(2)` would be a matrix in Octave, and is far more likely a product that lacks its sign. */
function named(value: number): Builtin {
  return { arity: [0, 0], call: (args) => SymbolicMatrix.scalar(args.graph, value) };
}

const infinity: Builtin = {
  arity: [0, Infinity],
  call: (args) => SymbolicMatrix.build(args.graph, ...args.size(0), () => args.graph.constant(Infinity)),
};

function linspace(args: Arguments, defaultCount: number): SymbolicMatrix {
  const { graph } = args;
  const [first, last] = [args.scalar(0).entries[0], args.scalar(1).entries[0]];
  const count = Math.max(args.integer(2, defaultCount), 0);
  const step = count > 2 ? graph.div(graph.sub(last, first), graph.constant(count - 1)) : ZERO;
  // Each half is measured from its own end, so both ends are exact and a symmetric range stays symmetric.
  return SymbolicMatrix.build(graph, 1, count, (_, k) => {
    const fromEnd = count - 1 - k;
    if (k < fromEnd) return graph.add(first, graph.mul(graph.constant(k), step));
    if (k === fromEnd && k > 0) return graph.div(graph.add(first, last), graph.constant(2));
    return graph.sub(last, graph.mul(graph.constant(fromEnd), step));
  });
}

function logspace(args: Arguments): SymbolicMatrix {
  const { graph } = args;
  if (graph.constantValue(args.scalar(1).entries[0]) === Math.PI) {
    throw args.refuse('unsupported', 'takes exponents: to end at pi, write log10(pi)');
  }
  return linspace(args, 50).map((exponent) => graph.apply(Op.Power, graph.constant(10), exponent));
}

function toeplitz(args: Arguments): SymbolicMatrix {
  const [column, row = column] = args.matrices();
  const odd = [column, row].find((operand) => !operand.isVector);
  if (odd) throw args.refuse('size', `needs vectors, not a ${odd.shape} matrix`);
  return SymbolicMatrix.build(args.graph, column.count, row.count, (i, j) =>
    i >= j ? column.entries[i - j] : row.entries[j - i],
  );
}

export const constructors: Builtins = {
  pi: named(Math.PI),
  π: named(Math.PI),
  e: named(Math.E),
  eps: named(Number.EPSILON),
  Inf: infinity,
  inf: infinity,
  zeros: patterned(() => ZERO),
  ones: patterned(() => ONE),
  eye: patterned((i, j) => (i === j ? ONE : ZERO)),
  false: { ...patterned(() => ZERO), logical: 'always' },
  true: { ...patterned(() => ONE), logical: 'always' },
  linspace: { arity: [2, 3], call: (args) => linspace(args, 100) },
  logspace: { arity: [2, 3], call: logspace },
  toeplitz: { arity: [1, 2], logical: 'like-all', call: toeplitz },
};
