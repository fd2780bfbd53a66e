import { matrix, pow } from '#linalg';
import { ExpressionError } from '../expression-error.js';
import { ONE, ZERO } from '../graph/graph.js';
import { COST } from '../limits.js';
import { invertNumbers } from './invert-numbers.js';

import { SymbolicMatrix } from './symbolic-matrix.js';

export function requireSquare(A: SymbolicMatrix, operation: string): void {
  if (A.rows !== A.cols) {
    throw new ExpressionError('size', `${operation} needs a square matrix, but this one is ${A.shape}.`);
  }
}

/** Whether a constant matrix without an inverse is refused now, or left for a tape to report. */
type WhenSingular = 'refuse' | 'defer';

/** The inverse. Rows and columns that do not interact are inverted apart, so their zeros stay exact. */
export function inverse(A: SymbolicMatrix, whenSingular: WhenSingular = 'refuse'): SymbolicMatrix {
  requireSquare(A, 'An inverse');
  const { graph, rows: size } = A;
  const result = SymbolicMatrix.zeros(graph, size, size);
  for (const members of connectedParts(A)) {
    const count = members.length;
    const part = invertWhole(
      SymbolicMatrix.build(graph, count, count, (i, j) => A.get(members[i], members[j])),
      whenSingular,
    );
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) result.entries[members[i] * size + members[j]] = part.get(i, j);
    }
  }
  return result;
}

function connectedParts(A: SymbolicMatrix): number[][] {
  const reached = new Uint8Array(A.rows);
  const parts: number[][] = [];
  for (let start = 0; start < A.rows; start++) {
    if (reached[start]) continue;
    reached[start] = 1;
    const members = [start];
    for (const i of members) {
      for (let j = start; j < A.rows; j++) {
        if (reached[j] || (A.get(i, j) === ZERO && A.get(j, i) === ZERO)) continue;
        reached[j] = 1;
        members.push(j);
      }
    }
    parts.push(members.sort((a, b) => a - b));
  }
  return parts;
}

function invertWhole(A: SymbolicMatrix, whenSingular: WhenSingular): SymbolicMatrix {
  const { graph, rows: size } = A;
  graph.spend(2 * COST.kernelTerm * pow(size, 3));
  const values = A.values();
  if (values) {
    const result = invertConstant(size, values);
    if (result) return SymbolicMatrix.constant(graph, size, size, result);
    if (whenSingular === 'refuse') {
      throw new ExpressionError(
        'value',
        'The matrix is singular to working precision, so it has no inverse.',
      );
    }
  } else if (size === 1) {
    return A.map((entry) => graph.div(ONE, entry));
  } else if (size === 2) {
    // The adjugate needs no pivot.
    const [a, b, c, d] = A.entries;
    const determinant = graph.sub(graph.mul(a, d), graph.mul(b, c));
    const adjugate = Int32Array.of(d, graph.neg(b), graph.neg(c), a);
    return new SymbolicMatrix(graph, 2, 2, adjugate).map((entry) => graph.div(entry, determinant));
  }
  const block = graph.block({ kind: 'inverse', rows: size, inner: size, cols: size, operands: A.entries });
  return SymbolicMatrix.build(graph, size, size, (i, j) => graph.entry(block, i * size + j));
}

function invertConstant(size: number, values: Float64Array): Float64Array | undefined {
  const result = invertNumbers(matrix(size, size, values))?.data;
  if (!result) return undefined;
  // The diagonal of |A⁻¹||A| is unchanged by scaling rows or columns, so mixed units do not look singular.
  for (let i = 0; i < size; i++) {
    let condition = 0;
    for (let k = 0; k < size; k++) condition += Math.abs(result[i * size + k] * values[k * size + i]);
    if (!(condition * Number.EPSILON < 0.25)) return undefined;
  }
  return result;
}
