// A factorization that does not exist is null. Each `…Into` form allocates nothing, and `out` may be an operand.
import { identity, type Matrix, sizeError, zeros } from './matrix.js';
import { allocate } from './memory.js';
import { symmetricProduct } from './products.js';
import { kernels, reserve, RESULT, resultView, upload, view } from './workspace.js';

/** Row i of L U is row `order[i]` of A. `factors` holds U, and L below its unit diagonal. */
export interface LuFactors {
  readonly factors: Matrix;
  readonly order: Float64Array;
}

function uploadSquare(A: Matrix, out: Matrix): void {
  if (A.rows !== A.cols || out.rows !== A.rows || out.cols !== A.cols) throw sizeError('factor', A, out);
  reserve(A.data.length + 2 * A.rows);
  upload(A.data, RESULT);
}

/** Writes the lower triangular L with A = L Lᵀ, reading A's upper triangle. False unless A is positive definite. */
export function choleskyInto(out: Matrix, A: Matrix): boolean {
  const n = A.rows;
  uploadSquare(A, out);
  if (!kernels.choleskyUpper(n, RESULT, 8 * n)) return false;
  kernels.mirrorUpper(n, RESULT, true);
  out.data.set(resultView(n * n));
  return true;
}

export function cholesky(A: Matrix): Matrix | null {
  const L = zeros(A.rows);
  return choleskyInto(L, A) ? L : null;
}

/** Places B as the result and the triangle after it, and returns the triangle's address. */
function uploadSystem(out: Matrix, T: Matrix, B: Matrix): number {
  if (T.rows !== T.cols || B.rows !== T.rows || out.rows !== B.rows || out.cols !== B.cols) {
    throw sizeError('solve with', T, B, out);
  }
  reserve(B.data.length + T.data.length);
  const t = upload(B.data, RESULT);
  upload(T.data, t);
  return t;
}

function forward(t: number, { rows: n, cols: m }: Matrix, unit: boolean): void {
  if (m > 0) kernels.solveLower(n, m, t, 8 * n, 8, RESULT, 8 * m, unit);
}

/** Back substitution is forward substitution from the last entry, with negative strides. */
function backward(t: number, { rows: n, cols: m }: Matrix, transposed: boolean): void {
  const [row, col] = transposed ? [-8, -8 * n] : [-8 * n, -8];
  if (m > 0) kernels.solveLower(n, m, t + 8 * (n * n - 1), row, col, RESULT + 8 * m * (n - 1), -8 * m, false);
}

function download(out: Matrix): Matrix {
  out.data.set(resultView(out.data.length));
  return out;
}

/** L⁻¹ B */
export function solveLowerInto(out: Matrix, L: Matrix, B: Matrix): Matrix {
  forward(uploadSystem(out, L, B), B, false);
  return download(out);
}

/** L⁻ᵀ B */
function solveLowerTransposeInto(out: Matrix, L: Matrix, B: Matrix): Matrix {
  backward(uploadSystem(out, L, B), B, true);
  return download(out);
}

/** (L Lᵀ)⁻¹ B */
export function choleskySolveInto(out: Matrix, L: Matrix, B: Matrix): Matrix {
  const t = uploadSystem(out, L, B);
  forward(t, B, false);
  backward(t, B, true);
  return download(out);
}

export function solveLower(L: Matrix, B: Matrix): Matrix {
  return solveLowerInto(zeros(B.rows, B.cols), L, B);
}

export function solveLowerTranspose(L: Matrix, B: Matrix): Matrix {
  return solveLowerTransposeInto(zeros(B.rows, B.cols), L, B);
}

export function choleskySolve(L: Matrix, B: Matrix): Matrix {
  return choleskySolveInto(zeros(B.rows, B.cols), L, B);
}

/** (L Lᵀ)⁻¹, exactly symmetric. */
export function choleskyInverse(L: Matrix): Matrix {
  const inverse = solveLower(L, identity(L.rows));
  return symmetricProduct('AᵀB', inverse, inverse);
}

/**
 * With partial pivoting, keeping the factors in `out`. Positive `rowWeights` choose the pivots as if the rows had
 * been scaled by them. Null only if a pivot is zero or not finite: conditioning is the caller's to judge.
 */
export function luInto(
  out: Matrix,
  A: Matrix,
  rowWeights: Float64Array = allocate(A.rows).fill(1),
): LuFactors | null {
  const n = A.rows;
  uploadSquare(A, out);
  const weights = RESULT + 8 * n * n;
  const address = upload(rowWeights, weights);
  const order = allocate(n);
  for (let i = 0; i < n; i++) order[i] = i;
  upload(order, address);
  if (!kernels.luColumns(n, RESULT, weights, address, 0, n)) return null;
  order.set(view(address, n));
  return { factors: download(out), order };
}

export function lu(A: Matrix, rowWeights?: Float64Array): LuFactors | null {
  return luInto(zeros(A.rows), A, rowWeights);
}

/** A⁻¹ B */
export function luSolveInto(out: Matrix, { factors, order }: LuFactors, B: Matrix): Matrix {
  const { rows, cols } = B;
  if (factors.rows !== rows || out.rows !== rows || out.cols !== cols)
    throw sizeError('solve with', factors, B, out);
  reserve(2 * rows * cols + rows * rows + rows);
  const t = RESULT + 8 * rows * cols;
  const unordered = upload(factors.data, t);
  const indices = upload(B.data, unordered);
  upload(order, indices);
  kernels.gatherRows(rows, cols, RESULT, unordered, indices);
  forward(t, B, true);
  backward(t, B, false);
  return download(out);
}

export function luSolve(factors: LuFactors, B: Matrix): Matrix {
  return luSolveInto(zeros(B.rows, B.cols), factors, B);
}

/** A⁻¹ B, or null if A is singular. */
export function solve(A: Matrix, B: Matrix): Matrix | null {
  const factors = lu(A);
  return factors && luSolve(factors, B);
}

export function inverse(A: Matrix): Matrix | null {
  return solve(A, identity(A.rows));
}
