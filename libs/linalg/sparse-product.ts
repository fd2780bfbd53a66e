import type { Matrix } from './matrix.js';
import { multiplyInto } from './products.js';
import { kernels, reserve, RESULT, resultView, upload } from './workspace.js';

/** With more nonzeros than this share, the packed product is the faster. */
const DENSITY_LIMIT = 0.4;
/** A matrix no wider than one strip of the kernel has too little to skip. */
const STRIP_WIDTH = 12;

/** out = A B, for an A that may be mostly zeros. `out` may be one of the operands. */
export function multiplySparseInto(out: Matrix, A: Matrix, B: Matrix): Matrix {
  const { rows: m, cols: k } = A;
  const n = B.cols;
  if (n <= STRIP_WIDTH || k !== B.rows || out.rows !== m || out.cols !== n) return multiplyInto(out, A, B);
  reserve(m * n + m * k + k * n + 2 * k + 2);
  const a = RESULT + 8 * m * n;
  const b = upload(A.data, a);
  if (kernels.countNonzeros(a, m * k) > DENSITY_LIMIT * m * k) return multiplyInto(out, A, B);
  kernels.sparseProduct(m, n, k, a, b, RESULT, upload(B.data, b));
  out.data.set(resultView(m * n));
  return out;
}
