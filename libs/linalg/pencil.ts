import { type Matrix, sizeError } from './matrix.js';
import { kernels, reserve, RESULT, resultView, upload } from './workspace.js';

/**
 * The map v ↦ L⁻¹ D L⁻ᵀ v, for a lower triangular L. The matrices are copied in once for all its calls, so it
 * holds only until the next other operation of this library, and each result only until the next call.
 */
export function reducedPencil(L: Matrix, D: Matrix): (v: Float64Array) => Float64Array {
  const n = L.rows;
  if (L.cols !== n || D.rows !== n || D.cols !== n) throw sizeError('reduce', L, D);
  reserve(2 * n * (n + 1));
  const l = RESULT + 8 * n;
  const d = upload(L.data, l);
  const x = upload(D.data, d);
  const result = resultView(n);
  return (v) => {
    upload(v, x);
    kernels.multiplyByPencil(n, l, d, x, RESULT);
    return result;
  };
}
