import { ExpressionError } from '../expression-error.js';
import { ZERO } from '../graph/graph.js';
import { COST } from '../limits.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { requireConstant, type MatrixValue } from './value.js';

export type Subscript = MatrixValue | 'colon';

/** The length that the subscript at `position`, one of `count`, runs over: the value of `end` there. */
export function extent(matrix: SymbolicMatrix, position: number, count: number): number {
  return count === 1 ? matrix.count : ([matrix.rows, matrix.cols][position] ?? 1);
}

/** The entries column by column, as MATLAB numbers them. */
export function columnMajor(matrix: SymbolicMatrix): Int32Array {
  return matrix.transpose().entries;
}

/** The positions of the nonzero entries, from 1, in the shape that MATLAB's `find` gives them. */
export function find(mask: SymbolicMatrix): SymbolicMatrix {
  mask.graph.spend(COST.subscript * mask.count);
  const positions: number[] = [];
  columnMajor(mask).forEach((entry, k) => entry !== ZERO && positions.push(k + 1));
  const { length } = positions;
  const isPoint = mask.count === 1 || mask.rows + mask.cols === 0;
  const [rows, cols] = isPoint ? [length, length] : mask.rows === 1 ? [1, length] : [length, 1];
  return SymbolicMatrix.constant(mask.graph, rows, cols, positions);
}

export function index(matrix: SymbolicMatrix, subscripts: readonly Subscript[]): SymbolicMatrix {
  if (subscripts.length === 0) return matrix;
  const chosen = subscripts.map((subscript, k) => positionsOf(matrix, subscript, k, subscripts.length));
  if (chosen.slice(2).some(({ positions }) => positions.length !== 1)) {
    throw new ExpressionError('unsupported', 'Arrays of more than two dimensions are not supported.');
  }
  const [first, second] = chosen;
  if (second) {
    return SymbolicMatrix.build(matrix.graph, first.positions.length, second.positions.length, (i, j) =>
      matrix.get(first.positions[i], second.positions[j]),
    );
  }

  // A vector indexed by a vector keeps its orientation. Anything else takes the shape of the index.
  let { rows, cols } = first;
  if (subscripts[0] !== 'colon' && matrix.isVector && matrix.count !== 1 && (rows === 1 || cols === 1)) {
    [rows, cols] = matrix.rows === 1 ? [1, rows * cols] : [rows * cols, 1];
  }
  return SymbolicMatrix.build(matrix.graph, rows, cols, (i, j) => {
    const position = first.positions[j * rows + i];
    return matrix.get(position % matrix.rows, Math.floor(position / matrix.rows));
  });
}

/** Positions from 0, column by column, with the shape of the subscript that named them. */
interface Selection {
  readonly positions: readonly number[];
  readonly rows: number;
  readonly cols: number;
}

function positionsOf(
  matrix: SymbolicMatrix,
  subscript: Subscript,
  position: number,
  count: number,
): Selection {
  const length = extent(matrix, position, count);
  matrix.graph.spend(COST.subscript * (subscript === 'colon' ? length : subscript.matrix.count));
  if (subscript === 'colon') return { positions: Array.from({ length }, (_, k) => k), rows: length, cols: 1 };

  const named = subscript.logical ? find(subscript.matrix) : subscript.matrix;
  const productHint = matrix.count === 1 ? 'If a product was meant, write "*" before the parenthesis.' : '';
  const positions: number[] = [];
  for (const value of requireConstant(named.transpose(), 'An index', productHint)) {
    if (!Number.isInteger(value) || value < 1) {
      const message = `An index is a whole number that counts from 1, but this one is ${value}. ${productHint}`;
      throw new ExpressionError('value', message.trim());
    }
    if (value > length) {
      const what = count === 1 ? 'Entry' : (['Row', 'Column'][position] ?? 'Page');
      throw new ExpressionError(
        'size',
        `${what} ${value} is outside a ${matrix.shape} matrix. ${productHint}`.trim(),
      );
    }
    positions.push(value - 1);
  }
  return { positions, rows: named.rows, cols: named.cols };
}
