import { ONE, ZERO, type Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { numbers, Op } from '../graph/operation.js';
import { columnMajor } from '../language/indexing.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import type { Arguments, Builtin, Builtins } from './builtin.js';

/** Applies a rule written for columns along a dimension. Past the second, every line is one entry long. */
export function along(
  A: SymbolicMatrix,
  dimension: number,
  rule: (columns: SymbolicMatrix) => SymbolicMatrix,
): SymbolicMatrix {
  if (dimension === 1) return rule(A);
  if (dimension === 2) return rule(A.transpose()).transpose();
  return rule(A.reshape(1, A.count)).reshape(A.rows, A.cols);
}

/** The row that `op` folds each column into. An empty column gives `empty`. */
export function foldColumns(A: SymbolicMatrix, op: Op, empty: Scalar = ZERO): SymbolicMatrix {
  const { graph, rows, cols } = A;
  graph.spend(2 * A.count);
  // Constants are folded as numbers, so that their running totals take no nodes.
  const values = A.values();
  const [arithmetic, items] = values ? [numbers, values] : [graph, A.entries];
  return SymbolicMatrix.build(graph, 1, cols, (_, j) => {
    if (rows === 0) return empty;
    let total = items[j];
    for (let i = 1; i < rows; i++) total = arithmetic.apply(op, total, items[i * cols + j]);
    return values ? graph.constant(total) : total;
  });
}

export function asColumn(A: SymbolicMatrix): SymbolicMatrix {
  return new SymbolicMatrix(A.graph, A.count, 1, columnMajor(A));
}

/** Reduces the first argument along the dimension at position `k`, which may also be `'all'`. */
function reduce(
  args: Arguments,
  k: number,
  rule: (columns: SymbolicMatrix) => SymbolicMatrix,
): SymbolicMatrix {
  const A = args.matrix(0);
  if (args.option(k) === 'all' || (args.count <= k && A.rows + A.cols === 0)) return rule(asColumn(A));
  return along(A, args.dimension(k, A), rule);
}

function reducing(rule: (columns: SymbolicMatrix, graph: Graph) => SymbolicMatrix): Builtin {
  return { arity: [1, 2], call: (args) => reduce(args, 1, (columns) => rule(columns, args.graph)) };
}

function quantifier(op: Op.Min | Op.Max): Builtin {
  const truth = (entry: Scalar): Scalar => (entry === ZERO ? ZERO : ONE);
  return {
    arity: [1, 2],
    logical: 'always',
    call(args) {
      args.numbers(0);
      return reduce(args, 1, (columns) => foldColumns(columns.map(truth), op, op === Op.Min ? ONE : ZERO));
    },
  };
}

function extreme(op: Op.Min | Op.Max): Builtin {
  return {
    arity: [1, 3],
    logical: 'like-all',
    broadcasts: true,
    call(args) {
      const A = args.matrix(0);
      if (args.count === 2) return A.broadcast(args.matrix(1), (a, b) => args.graph.apply(op, a, b));
      if (args.count === 3 && args.matrix(1).count > 0) {
        throw args.refuse('value', `takes two values, or one and a dimension as in ${args.name}(A, [], 2)`);
      }
      if (A.rows + A.cols === 0) return A;
      return reduce(args, 2, (columns) => (columns.rows === 0 ? columns : foldColumns(columns, op)));
    },
  };
}

function cumulative(op: Op): Builtin {
  function accumulate(A: SymbolicMatrix): SymbolicMatrix {
    const totals = new Int32Array(A.cols);
    return SymbolicMatrix.build(
      A.graph,
      A.rows,
      A.cols,
      (i, j) => (totals[j] = i === 0 ? A.get(0, j) : A.graph.apply(op, totals[j], A.get(i, j))),
    );
  }
  return {
    arity: [1, 2],
    call: (args) => along(args.matrix(0), args.dimension(1, args.matrix(0)), accumulate),
  };
}

function diff(args: Arguments): SymbolicMatrix {
  let A = args.matrix(0);
  const order = args.count > 1 && args.matrix(1).count === 0 ? 1 : args.integer(1, 1);
  if (order < 0) throw args.refuse('value', 'needs an order of zero or more');
  for (let k = 0; k < order && A.count > 0; k++) {
    if (A.count === 1 && args.count < 3) return SymbolicMatrix.zeros(A.graph, 0, 0);
    const dimension = args.dimension(2, A);
    if (dimension > 2) throw args.refuse('value', 'works along dimension 1 or 2');
    A = along(A, dimension, (columns) =>
      columns.slice(1, columns.rows).minus(columns.slice(0, columns.rows - 1)),
    );
  }
  return A;
}

export const reductions: Builtins = {
  sum: reducing((columns) => foldColumns(columns, Op.Add)),
  prod: reducing((columns) => foldColumns(columns, Op.Multiply, ONE)),
  mean: reducing((columns, graph) =>
    foldColumns(columns, Op.Add).map((total) => graph.div(total, graph.constant(columns.rows))),
  ),
  min: extreme(Op.Min),
  max: extreme(Op.Max),
  all: quantifier(Op.Min),
  any: quantifier(Op.Max),
  cumsum: cumulative(Op.Add),
  cumprod: cumulative(Op.Multiply),
  diff: { arity: [1, 3], call: diff },
};
