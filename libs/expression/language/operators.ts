import { ExpressionError } from '../expression-error.js';
import { ONE, ZERO } from '../graph/graph.js';
import { Op } from '../graph/operation.js';
import { leftDivide, matrixPower } from '../matrix/algebra.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { inheritedOrientation, matrixValue, requireConstant, type MatrixValue } from './value.js';

const SMOOTH_ADVICE = 'A model must be differentiable: use min, max, abs or tanh instead.';

const entrywise = new Map([
  ['+', Op.Add],
  ['-', Op.Subtract],
  ['.*', Op.Multiply],
  ['./', Op.Divide],
  ['.^', Op.Power],
]);

const tests = new Map<string, (x: number, y: number) => boolean>([
  ['<', (x, y) => x < y],
  ['<=', (x, y) => x <= y],
  ['>', (x, y) => x > y],
  ['>=', (x, y) => x >= y],
  ['==', (x, y) => x === y],
  ['~=', (x, y) => x !== y],
  ['&', (x, y) => x !== 0 && y !== 0],
  ['|', (x, y) => x !== 0 || y !== 0],
]);

/** Whether the operator repeats a row or a column to match its other operand. */
export function broadcasts(operator: string): boolean {
  return entrywise.has(operator) || tests.has(operator) || operator === '.\\';
}

export function unaryOperation(operator: string, operand: MatrixValue): MatrixValue {
  const { matrix, orientation } = operand;
  if (operator === "'") return matrixValue(matrix.transpose(), operand.logical, 'transposed');
  if (operator === '+') return matrixValue(matrix, false, orientation);
  if (operator === '-') return matrixValue(matrix.scale(-1), false, orientation);
  requireConstant(matrix, 'The operand of "~"', SMOOTH_ADVICE);
  return matrixValue(
    matrix.map((entry) => (entry === ZERO ? ONE : ZERO)),
    true,
    orientation,
  );
}

export function binaryOperation(operator: string, left: MatrixValue, right: MatrixValue): MatrixValue {
  const test = tests.get(operator);
  const result = test
    ? compare(operator, test, left.matrix, right.matrix)
    : arithmetic(operator, left.matrix, right.matrix);
  return matrixValue(result, test !== undefined, inheritedOrientation(result, [left, right]));
}

/** The truth of an operand of `&&` or `||`. */
export function truthOf(operator: string, { matrix }: MatrixValue): boolean {
  if (matrix.count !== 1) {
    throw new ExpressionError(
      'size',
      `"${operator}" needs 1×1 operands, not ${matrix.shape}: use "${operator[0]}".`,
    );
  }
  return requireConstant(matrix, `An operand of "${operator}"`, SMOOTH_ADVICE)[0] !== 0;
}

function compare(
  operator: string,
  test: (x: number, y: number) => boolean,
  A: SymbolicMatrix,
  B: SymbolicMatrix,
): SymbolicMatrix {
  for (const side of [A, B]) requireConstant(side, `An operand of "${operator}"`, SMOOTH_ADVICE);
  const { values } = A.graph.nodes;
  return A.broadcast(B, (a, b) => (test(values[a], values[b]) ? ONE : ZERO));
}

function arithmetic(operator: string, A: SymbolicMatrix, B: SymbolicMatrix): SymbolicMatrix {
  const { graph } = A;
  const op = entrywise.get(operator);
  if (op !== undefined) return A.broadcast(B, (a, b) => graph.apply(op, a, b));
  const mismatch = (rule: string): ExpressionError =>
    new ExpressionError(
      'size',
      `"${operator}" cannot combine ${A.shape} with ${B.shape}: ${rule}. To work entry by entry, use ".${operator}".`,
    );

  switch (operator) {
    case '.\\':
      return arithmetic('./', B, A);
    case '*':
      if (A.count === 1 || B.count === 1) return A.dotTimes(B);
      if (A.cols !== B.rows) throw mismatch('the left needs as many columns as the right has rows');
      return A.times(B);
    case '/':
      if (B.count === 1) return arithmetic('./', A, B);
      if (A.cols !== B.cols) throw mismatch('both need the same number of columns');
      return leftDivide(B.transpose(), A.transpose()).transpose();
    case '\\':
      if (A.count === 1) return arithmetic('./', B, A);
      if (A.rows !== B.rows) throw mismatch('both need the same number of rows');
      return leftDivide(A, B);
    default: {
      if (A.count === 1 && B.count === 1) return arithmetic('.^', A, B);
      if (B.count !== 1 || A.rows !== A.cols) throw mismatch('it takes a square matrix to a 1×1 power');
      const [exponent] = requireConstant(B, 'The power of a matrix');
      if (!Number.isSafeInteger(exponent)) {
        throw new ExpressionError(
          'unsupported',
          'Only whole powers of a matrix are supported. To work entry by entry, use ".^".',
        );
      }
      return matrixPower(A, exponent);
    }
  }
}
