import {
  ExpressionError,
  Graph,
  matrixValue,
  parseExpression,
  Scope,
  SymbolicMatrix,
  Tape,
} from '#expression';
import { expect } from 'vitest';

/** A scope with these definitions, and a column `x` of variables. */
export function model(definitions: Record<string, string> = {}, size = 3, limits = {}) {
  const graph = new Graph(limits);
  const warnings = [];
  const scope = new Scope(graph, (warning) => warnings.push(warning));
  const x = SymbolicMatrix.variables(graph, 'x', size);
  scope.define('x', () => matrixValue(x));
  for (const [name, text] of Object.entries(definitions)) {
    scope.define(name, () => scope.evaluate(parseExpression(text, `/definitions/${name}`)));
  }
  return { graph, scope, x, warnings, read: (text: string) => scope.matrix(parseExpression(text, '/field')) };
}

export function rowsOf(text: string, definitions = {}): number[][] {
  const matrix = model(definitions).read(text);
  const values = [...matrix.values()];
  return Array.from({ length: matrix.rows }, (_, i) => values.slice(i * matrix.cols, (i + 1) * matrix.cols));
}

export function thrownBy(action: () => unknown): ExpressionError {
  try {
    action();
  } catch (error) {
    if (error instanceof ExpressionError) return error;
    throw error;
  }
  throw new Error('Nothing was refused.');
}

export function refusal(text: string, definitions = {}, limits = {}): ExpressionError {
  return thrownBy(() => model(definitions, 3, limits).read(text));
}

/** `f` as a function of the numbers in `x`. */
export function compiled(f: SymbolicMatrix, x: SymbolicMatrix): (point: number[]) => number[] {
  const tape = new Tape([x], [f]);
  return (point) => {
    tape.inputs[0].set(point);
    tape.run();
    return [...tape.outputs[0]];
  };
}

export function expectClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-13) {
  expect(actual.length).toBe(expected.length);
  const wrong = Array.from(expected).findIndex(
    (value, k) => value !== actual[k] && !(Math.abs(actual[k] - value) / (1 + Math.abs(value)) <= tolerance),
  );
  expect(wrong, `${actual[wrong]} should be ${expected[wrong]}`).toBe(-1);
}
