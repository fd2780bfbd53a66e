// Each `…Into` form sets out = alpha × product + beta × out, allocates nothing, and returns `out`.
// `out` may be one of the operands.
import { scaleInto } from './entrywise.js';
import { type Matrix, sizeError, zeros } from './matrix.js';
import { kernels, reserve, RESULT, resultView, upload } from './workspace.js';

type Form = 'AB' | 'AᵀB' | 'ABᵀ';

function product(
  out: Matrix,
  form: Form,
  A: Matrix,
  B: Matrix,
  alpha: number,
  beta: number,
  symmetric: boolean,
): Matrix {
  const flipA = form === 'AᵀB';
  const flipB = form === 'ABᵀ';
  const m = flipA ? A.cols : A.rows;
  const k = flipA ? A.rows : A.cols;
  const n = flipB ? B.rows : B.cols;
  if (k !== (flipB ? B.cols : B.rows) || out.rows !== m || out.cols !== n || (symmetric && m !== n)) {
    throw sizeError(`form ${form} with`, A, B, out);
  }
  if (k === 0 || m * n === 0) {
    if (beta === 0) out.data.fill(0);
    return scaleInto(out, beta, out);
  }
  reserve(m * n + m * k + k * n);
  const a = RESULT + 8 * m * n;
  const afterA = upload(A.data, a);
  const b = B === A ? a : afterA;
  if (B !== A) upload(B.data, b);
  if (beta !== 0) upload((beta === 1 ? out : scaleInto(out, beta, out)).data, RESULT);
  // prettier-ignore
  kernels.product(
    m, n, k, alpha,
    a, flipA ? 8 : 8 * k, flipA ? 8 * m : 8,
    b, flipB ? 8 : 8 * n, flipB ? 8 * k : 8,
    RESULT, 8 * n, beta !== 0, symmetric,
  );
  if (symmetric) kernels.mirrorUpper(n, RESULT, false);
  out.data.set(resultView(m * n));
  return out;
}

/** A B */
export function multiplyInto(out: Matrix, A: Matrix, B: Matrix, alpha = 1, beta = 0): Matrix {
  return product(out, 'AB', A, B, alpha, beta, false);
}

/** Aᵀ B */
export function transposeMultiplyInto(out: Matrix, A: Matrix, B: Matrix, alpha = 1, beta = 0): Matrix {
  return product(out, 'AᵀB', A, B, alpha, beta, false);
}

/** A Bᵀ */
export function multiplyTransposeInto(out: Matrix, A: Matrix, B: Matrix, alpha = 1, beta = 0): Matrix {
  return product(out, 'ABᵀ', A, B, alpha, beta, false);
}

/** A product that the caller knows to be symmetric: half the work, and an exactly symmetric result. */
export function symmetricProductInto(
  out: Matrix,
  form: Form,
  A: Matrix,
  B: Matrix,
  alpha = 1,
  beta = 0,
): Matrix {
  return product(out, form, A, B, alpha, beta, true);
}

/** A B …, from left to right. */
export function multiply(A: Matrix, B: Matrix, ...others: Matrix[]): Matrix {
  let result = multiplyInto(zeros(A.rows, B.cols), A, B);
  for (const factor of others) result = multiply(result, factor);
  return result;
}

/** Aᵀ B */
export function transposeMultiply(A: Matrix, B: Matrix): Matrix {
  return transposeMultiplyInto(zeros(A.cols, B.cols), A, B);
}

/** A Bᵀ */
export function multiplyTranspose(A: Matrix, B: Matrix): Matrix {
  return multiplyTransposeInto(zeros(A.rows, B.rows), A, B);
}

export function symmetricProduct(form: Form, A: Matrix, B: Matrix): Matrix {
  return symmetricProductInto(zeros(form === 'AᵀB' ? A.cols : A.rows), form, A, B);
}

/** A X Aᵀ, for a symmetric X. */
export function congruence(A: Matrix, X: Matrix): Matrix {
  return symmetricProduct('ABᵀ', multiply(A, X), A);
}

/** Aᵀ X A, for a symmetric X. */
export function transposeCongruence(A: Matrix, X: Matrix): Matrix {
  return symmetricProduct('AᵀB', A, multiply(X, A));
}
