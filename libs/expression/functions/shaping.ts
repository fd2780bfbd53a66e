import { ZERO } from '../graph/graph.js';
import { columnMajor, find } from '../language/indexing.js';
import { blockDiagonal, diagonal, stackHorizontally, stackVertically } from '../matrix/assemble.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import type { Arguments, Builtin, Builtins } from './builtin.js';
import { along } from './reductions.js';

function selecting(fewest: number, most: number, call: (args: Arguments) => SymbolicMatrix): Builtin {
  return { arity: [fewest, most], logical: 'like-first', call };
}

function joining(stack: typeof stackVertically): Builtin {
  return { arity: [1, Infinity], logical: 'like-all', call: (args) => stack(args.graph, args.matrices()) };
}

function measuring(measure: (A: SymbolicMatrix) => number): Builtin {
  return { arity: [1, 1], call: (args) => SymbolicMatrix.scalar(args.graph, measure(args.matrix(0))) };
}

function diag(args: Arguments): SymbolicMatrix {
  const A = args.matrix(0);
  const offset = args.integer(1, 0);
  if (A.isVector) return diagonal(A, offset);
  if (A.rows + A.cols === 0) return A;
  const [top, left] = [Math.max(-offset, 0), Math.max(offset, 0)];
  const length = Math.max(Math.min(A.rows - top, A.cols - left), 0);
  return SymbolicMatrix.build(A.graph, length, 1, (k) => A.get(top + k, left + k));
}

function kron(A: SymbolicMatrix, B: SymbolicMatrix): SymbolicMatrix {
  return SymbolicMatrix.build(A.graph, A.rows * B.rows, A.cols * B.cols, (i, j) =>
    A.graph.mul(A.get(Math.floor(i / B.rows), Math.floor(j / B.cols)), B.get(i % B.rows, j % B.cols)),
  );
}

function repmat(args: Arguments): SymbolicMatrix {
  const A = args.matrix(0);
  const [down, across] = args.size(1);
  return SymbolicMatrix.build(A.graph, down * A.rows, across * A.cols, (i, j) =>
    A.get(i % A.rows, j % A.cols),
  );
}

function reshape(args: Arguments): SymbolicMatrix {
  const A = args.matrix(0);
  const free = args.count === 3 ? [1, 2].find((k) => args.matrix(k).count === 0) : undefined;
  let rows: number, cols: number;
  if (free === undefined) {
    if (args.count === 2 && args.matrix(1).count < 2)
      throw args.refuse('size', 'needs both rows and columns');
    [rows, cols] = args.size(1);
  } else {
    const given = args.integer(3 - free, 1);
    if (given <= 0 || A.count % given !== 0) {
      throw args.refuse(
        'size',
        `cannot split a ${A.shape} matrix into ${given} ${free === 1 ? 'columns' : 'rows'}`,
      );
    }
    [rows, cols] = free === 1 ? [A.count / given, given] : [given, A.count / given];
  }
  if (rows * cols !== A.count)
    throw args.refuse('size', `cannot turn a ${A.shape} matrix into a ${rows}×${cols} one`);
  const entries = columnMajor(A);
  return SymbolicMatrix.build(A.graph, rows, cols, (i, j) => entries[j * rows + i]);
}

function shifted(A: SymbolicMatrix, dimension: number, shift: number): SymbolicMatrix {
  return along(A, dimension, ({ graph, rows, cols, entries }) =>
    SymbolicMatrix.build(
      graph,
      rows,
      cols,
      (i, j) => entries[((i - (shift % rows) + rows) % rows) * cols + j],
    ),
  );
}

function circshift(args: Arguments): SymbolicMatrix {
  const A = args.matrix(0);
  if (args.count === 2 && args.matrix(1).count === 2) {
    const [down, across] = args.integers(1);
    return shifted(shifted(A, 1, down), 2, across);
  }
  return shifted(A, args.dimension(2, A), args.integer(1, 0));
}

function flipped(A: SymbolicMatrix, dimension: number): SymbolicMatrix {
  return along(A, dimension, (B) =>
    SymbolicMatrix.build(B.graph, B.rows, B.cols, (i, j) => B.get(B.rows - 1 - i, j)),
  );
}

function triangle(side: 1 | -1): Builtin {
  return selecting(1, 2, (args) => {
    const A = args.matrix(0);
    const offset = args.integer(1, 0);
    return SymbolicMatrix.build(A.graph, A.rows, A.cols, (i, j) =>
      side * (j - i - offset) >= 0 ? A.get(i, j) : ZERO,
    );
  });
}

function size(args: Arguments): SymbolicMatrix {
  const { graph, rows, cols } = args.matrix(0);
  const dimensions = args.count === 1 ? [1, 2] : args.integers(1);
  if (dimensions.some((dimension) => dimension < 1)) throw args.refuse('value', 'counts dimensions from 1');
  const lengths = dimensions.map((dimension) => [rows, cols][dimension - 1] ?? 1);
  return SymbolicMatrix.constant(graph, 1, lengths.length, lengths);
}

export const shaping: Builtins = {
  diag: selecting(1, 2, diag),
  blkdiag: { arity: [1, Infinity], call: (args) => blockDiagonal(args.graph, args.matrices()) },
  horzcat: joining(stackHorizontally),
  vertcat: joining(stackVertically),
  kron: { arity: [2, Infinity], call: (args) => args.matrices().reduce(kron) },
  repmat: selecting(2, Infinity, repmat),
  reshape: selecting(2, Infinity, reshape),
  circshift: selecting(2, 3, circshift),
  transpose: selecting(1, 1, (args) => args.matrix(0).transpose()),
  flip: selecting(1, 2, (args) => flipped(args.matrix(0), args.dimension(1, args.matrix(0)))),
  flipud: selecting(1, 1, (args) => flipped(args.matrix(0), 1)),
  fliplr: selecting(1, 1, (args) => flipped(args.matrix(0), 2)),
  triu: triangle(1),
  tril: triangle(-1),
  find: {
    arity: [1, 1],
    call(args) {
      args.numbers(0);
      return find(args.matrix(0));
    },
  },
  size: { arity: [1, 2], call: size },
  numel: measuring((A) => A.count),
  length: measuring((A) => (A.count === 0 ? 0 : Math.max(A.rows, A.cols))),
  isempty: { ...measuring((A) => Number(A.count === 0)), logical: 'always' },
};
