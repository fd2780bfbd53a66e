import { variablesOf } from '../calculus/variables.js';
import { ExpressionError } from '../expression-error.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import type { Span } from '../source.js';

export type Value = MatrixValue | FunctionValue | TextValue;

/** How a vector came by its orientation: from a list or a declared size in a document, or by a deliberate transpose. */
export type Orientation = 'list' | 'transposed';

export interface MatrixValue {
  readonly kind: 'matrix';
  readonly matrix: SymbolicMatrix;
  /** As an index, a logical matrix is a mask rather than a list of positions. */
  readonly logical: boolean;
  readonly orientation: Orientation | undefined;
}

export interface FunctionValue {
  readonly kind: 'function';
  readonly isBuiltin: boolean;
  call(args: readonly Value[], site: Span): Value;
}

export interface TextValue {
  readonly kind: 'text';
  readonly text: string;
}

export function matrixValue(matrix: SymbolicMatrix, logical = false, orientation?: Orientation): MatrixValue {
  return { kind: 'matrix', matrix, logical, orientation };
}

/** A column made from a flat list, which its writer may have taken for a row. */
export function listValue(matrix: SymbolicMatrix): MatrixValue {
  return matrixValue(matrix, false, matrix.rows > 1 && matrix.cols === 1 ? 'list' : undefined);
}

/** The orientation that a vector computed from these operands takes over from them. */
export function inheritedOrientation(
  result: SymbolicMatrix,
  operands: readonly Value[],
): Orientation | undefined {
  if (!result.isVector || result.count <= 1) return undefined;
  const wanted = result.cols === 1 ? 'list' : 'transposed';
  return operands.some((value) => value.kind === 'matrix' && value.orientation === wanted)
    ? wanted
    : undefined;
}

export function requireMatrix(value: Value, span?: Span): MatrixValue {
  if (value.kind === 'matrix') return value;
  const message =
    value.kind === 'function'
      ? 'This is a function, where a number or matrix is needed: call it with its arguments.'
      : 'This is text in quotes, where a number or matrix is needed.';
  throw new ExpressionError('value', message, span);
}

/** The numbers of a matrix, row by row, for a use that cannot be differentiated. */
export function requireConstant(matrix: SymbolicMatrix, use: string, advice = ''): Float64Array {
  const values = matrix.values();
  if (values) return values;
  const message = `${use} must be constant, but this one depends on ${variablesOf(matrix)[0]}.`;
  throw new ExpressionError('unsupported', advice ? `${message} ${advice}` : message);
}
