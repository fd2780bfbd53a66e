// Matrices that are affine in a program's variables, and the algebra that builds them.
import {
  add,
  at,
  copy,
  dot,
  fromBlocks,
  fromFunction,
  identity,
  type Matrix,
  maxAbs,
  multiply,
  multiplyTranspose,
  scale,
  transpose,
  zeros,
} from '#linalg';
import type { Coefficient } from '#solvers/sdp';

/** P X Qᵀ + Q Xᵀ Pᵀ, where X is the sum of the terms. It stays in this form, which the solver exploits. */
interface Sandwich {
  readonly left: Matrix;
  readonly right: Matrix;
  readonly terms: readonly Coefficient[];
}

/** The sum of a constant, of terms that each add value × variable to one entry, and of sandwiches. */
export interface Affine {
  readonly constant: Matrix;
  readonly terms: readonly Coefficient[];
  readonly sandwiches: readonly Sandwich[];
}

type Operand = Affine | Matrix;

export function toAffine(operand: Operand): Affine {
  return 'terms' in operand ? operand : { constant: operand, terms: [], sandwiches: [] };
}

/** The terms of an expression that an operation must read entry by entry. */
export function plainTerms({ terms, sandwiches }: Affine): readonly Coefficient[] {
  if (sandwiches.length > 0)
    throw new RangeError('This operation needs each entry, but a product of three matrices has none.');
  return terms;
}

function moved({ variable, value }: Coefficient, row: number, column: number, factor = 1): Coefficient {
  return { variable, row, column, value: factor * value };
}

/** Most constants are zero, and as large as the inequality. Those are shared instead of computed. */
function isZero(M: Matrix): boolean {
  return maxAbs(M) === 0;
}

function addConstants(total: Matrix, next: Matrix): Matrix {
  if (total.rows !== next.rows || total.cols !== next.cols)
    throw new RangeError('The terms of a sum differ in size.');
  return isZero(next) ? total : isZero(total) ? next : add(total, next);
}

export function sum(first: Operand, ...others: Operand[]): Affine {
  const parts = [first, ...others].map(toAffine);
  return {
    constant: parts.map((part) => part.constant).reduce(addConstants),
    terms: ([] as Coefficient[]).concat(...parts.map((part) => part.terms)),
    sandwiches: parts.flatMap((part) => part.sandwiches),
  };
}

export function scaled(factor: number, operand: Operand): Affine {
  const { constant, terms, sandwiches } = toAffine(operand);
  const scaleTerms = (list: readonly Coefficient[]): Coefficient[] =>
    list.map((term) => moved(term, term.row, term.column, factor));
  return {
    constant: isZero(constant) ? constant : scale(factor, constant),
    terms: scaleTerms(terms),
    sandwiches: sandwiches.map((part) => ({ ...part, terms: scaleTerms(part.terms) })),
  };
}

/** The first operand less all the others. */
export function difference(first: Operand, ...others: Operand[]): Affine {
  return sum(first, ...others.map((other) => scaled(-1, other)));
}

export function transposed({ constant, terms, sandwiches }: Affine): Affine {
  return {
    constant: transpose(constant),
    terms: terms.map((term) => moved(term, term.column, term.row)),
    sandwiches,
  };
}

/** P X Qᵀ + Q Xᵀ Pᵀ */
export function twoSided(left: Matrix, X: Affine, right: Matrix): Affine {
  const terms = plainTerms(X);
  if (left.cols !== X.constant.rows || right.cols !== X.constant.cols || left.rows !== right.rows) {
    throw new RangeError('The factors of a product differ in size.');
  }
  const half = isZero(X.constant) ? null : multiplyTranspose(multiply(left, X.constant), right);
  const constant = half ? add(half, transpose(half)) : zeros(left.rows);
  return { constant, terms: [], sandwiches: [{ left, right, terms }] };
}

/** The terms of a T with T + Tᵀ equal to a symmetric matrix. */
export function lowerHalf(terms: readonly Coefficient[]): Coefficient[] {
  return terms
    .filter(({ row, column }) => row >= column)
    .map((term) => (term.row === term.column ? moved(term, term.row, term.row, 0.5) : term));
}

/** G X Gᵀ, for a symmetric X. */
export function congruent(G: Matrix, X: Affine): Affine {
  return twoSided(
    G,
    { constant: scale(0.5, X.constant), terms: lowerHalf(plainTerms(X)), sandwiches: [] },
    G,
  );
}

/** M X */
export function product(M: Matrix, X: Affine): Affine {
  const terms: Coefficient[] = [];
  for (const term of plainTerms(X)) {
    for (let i = 0; i < M.rows; i++) {
      if (at(M, i, term.row) !== 0) terms.push(moved(term, i, term.column, at(M, i, term.row)));
    }
  }
  return { constant: multiply(M, X.constant), terms, sandwiches: [] };
}

/** Σ weights[k] × matrices[k], for a column of weights. A null matrix is zero, but one must give the size. */
export function combination(weights: Affine, matrices: readonly (Matrix | null)[]): Affine {
  const shape = matrices.find((M) => M);
  if (!shape || matrices.length !== weights.constant.rows)
    throw new RangeError('Give one matrix for each weight.');
  const { rows, cols } = shape;
  const terms: Coefficient[] = [];
  for (const term of plainTerms(weights)) {
    matrices[term.row]?.data.forEach((entry, k) => {
      if (entry !== 0) terms.push(moved(term, Math.floor(k / cols), k % cols, entry));
    });
  }
  const constant = matrices.reduce<Matrix>(
    (total, M, k) =>
      M && weights.constant.data[k] !== 0 ? add(total, scale(weights.constant.data[k], M)) : total,
    zeros(rows, cols),
  );
  return { constant, terms, sandwiches: [] };
}

/** The scalar tr(Mᵀ X). */
export function inner(M: Matrix, X: Affine): Affine {
  const terms = plainTerms(X)
    .filter(({ row, column }) => at(M, row, column) !== 0)
    .map((term) => moved(term, 0, 0, at(M, term.row, term.column)));
  return { constant: identity(1, dot(M, X.constant)), terms, sandwiches: [] };
}

export function traceOf(X: Affine): Affine {
  return inner(identity(X.constant.rows), X);
}

/** A column of the entries at these places, none of them listed twice. */
export function entriesOf(X: Affine, places: readonly (readonly [row: number, column: number])[]): Affine {
  const { cols } = X.constant;
  const positions = new Map(places.map(([row, column], k) => [row * cols + column, k]));
  const terms = plainTerms(X).flatMap((term) => {
    const position = positions.get(term.row * cols + term.column);
    return position === undefined ? [] : [moved(term, position, 0)];
  });
  return {
    constant: fromFunction(places.length, 1, (k) => at(X.constant, ...places[k])),
    terms,
    sandwiches: [],
  };
}

/** Joins a grid of blocks. Null is a block of zeros, sized by the others in its row and column. */
export function blocks(grid: readonly (readonly (Operand | null)[])[]): Affine {
  const parts = grid.map((row) => row.map((part) => part && toAffine(part)));
  const constant = fromBlocks(parts.map((row) => row.map((part) => part?.constant ?? null)));
  const heights = parts.map((row) => row.find((part) => part)?.constant.rows ?? 0);
  const widths = parts[0].map((_, j) => parts.find((row) => row[j])?.[j]?.constant.cols ?? 0);
  const terms: Coefficient[] = [];
  for (let i = 0, top = 0; i < heights.length; top += heights[i++]) {
    for (let j = 0, left = 0; j < widths.length; left += widths[j++]) {
      const part = parts[i][j];
      for (const term of part ? plainTerms(part) : [])
        terms.push(moved(term, top + term.row, left + term.column));
    }
  }
  return { constant, terms, sandwiches: [] };
}

/** [A, Bᵀ; B, C] */
export function symmetricBlocks(A: Operand, B: Operand, C: Operand): Affine {
  return blocks([
    [A, transposed(toAffine(B))],
    [B, C],
  ]);
}

/** The expression's value for these values of the variables. It may hold no `twoSided` or `congruent` part. */
export function evaluate(expression: Affine, x: Float64Array): Matrix {
  const M = copy(expression.constant);
  for (const { variable, row, column, value } of plainTerms(expression)) {
    M.data[row * M.cols + column] += value * x[variable];
  }
  return M;
}
