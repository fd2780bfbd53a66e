import { exponential, matrix, pow } from '#linalg';
import { LuDecomposition } from 'ml-matrix';
import { ONE, ZERO } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { Op } from '../graph/operation.js';
import { COST } from '../limits.js';
import { decomposable, pseudoInverse } from '../matrix/algebra.js';
import { inverse, requireSquare } from '../matrix/inverse.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import type { Arguments, Builtins } from './builtin.js';
import { norm, traceOf } from './norm.js';
import { along, asColumn, foldColumns } from './reductions.js';

/** Expansion by minors needs no pivot, but its cost grows as n!. */
const LARGEST_EXPANDED_DETERMINANT = 7;

function square(args: Arguments): SymbolicMatrix {
  requireSquare(args.matrix(0), args.name);
  return args.matrix(0);
}

/** The two operands of `dot` or `cross`. Vectors that lie different ways are both taken as columns. */
function alike(args: Arguments): [SymbolicMatrix, SymbolicMatrix] {
  const [A, B] = [args.matrix(0), args.matrix(1)];
  if (A.rows === B.rows && A.cols === B.cols) return [A, B];
  if (args.count === 2 && A.isVector && B.isVector && A.count === B.count) return [asColumn(A), asColumn(B)];
  throw args.refuse('size', `needs operands of one size, not ${A.shape} and ${B.shape}`);
}

function dot(args: Arguments): SymbolicMatrix {
  const [A, B] = alike(args);
  return along(A.dotTimes(B), args.dimension(2, A), (columns) => foldColumns(columns, Op.Add));
}

function cross(args: Arguments): SymbolicMatrix {
  const { graph } = args;
  const [A, B] = alike(args);
  const dimension = args.integer(2, A.rows === 3 ? 1 : 2);
  if ([A.rows, A.cols][dimension - 1] !== 3)
    throw args.refuse('size', `needs vectors of 3 entries, not ${A.shape}`);
  const [a, b] = dimension === 1 ? [A, B] : [A.transpose(), B.transpose()];
  const product = SymbolicMatrix.build(graph, 3, a.cols, (i, j) => {
    const [next, last] = [(i + 1) % 3, (i + 2) % 3];
    return graph.sub(graph.mul(a.get(next, j), b.get(last, j)), graph.mul(a.get(last, j), b.get(next, j)));
  });
  return dimension === 1 ? product : product.transpose();
}

function det(args: Arguments): SymbolicMatrix {
  const { graph } = args;
  const A = square(args);
  if (A.rows > LARGEST_EXPANDED_DETERMINANT) {
    const values = args.numbers(0, `Only up to ${LARGEST_EXPANDED_DETERMINANT} rows may it vary.`);
    return SymbolicMatrix.scalar(graph, new LuDecomposition(decomposable(A, values)).determinant);
  }
  function minor(columns: readonly number[]): Scalar {
    if (columns.length === 0) return ONE;
    graph.spend(COST.visit);
    return columns.reduce((sum, j, k) => {
      const term = graph.mul(A.get(A.rows - columns.length, j), minor(columns.toSpliced(k, 1)));
      return k % 2 === 0 ? graph.add(sum, term) : graph.sub(sum, term);
    }, ZERO);
  }
  return SymbolicMatrix.of(graph, minor(Array.from({ length: A.cols }, (_, j) => j)));
}

function expm(args: Arguments): SymbolicMatrix {
  const { graph, rows } = square(args);
  const values = args.numbers(
    0,
    'To discretise a plant, give its continuous matrices with time: continuous.',
  );
  if (!values.every(Number.isFinite)) throw args.refuse('value', 'needs finite entries');
  graph.spend(pow(rows, 3));
  return SymbolicMatrix.constant(graph, rows, rows, exponential(matrix(rows, rows, values)).value.data);
}

export const linearAlgebra: Builtins = {
  norm: { arity: [1, 2], call: norm },
  trace: { arity: [1, 1], call: (args) => SymbolicMatrix.of(args.graph, traceOf(square(args))) },
  dot: { arity: [2, 3], call: dot },
  cross: { arity: [2, 3], call: cross },
  inv: { arity: [1, 1], call: (args) => inverse(square(args)) },
  pinv: { arity: [1, 1], call: (args) => pseudoInverse(args.matrix(0)) },
  det: { arity: [1, 1], call: det },
  expm: { arity: [1, 1], call: expm },
};
