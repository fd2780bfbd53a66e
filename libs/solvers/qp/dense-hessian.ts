import { dotAt, factorInPlace, solveInPlace } from './cholesky.js';
import type { HessianOperator } from './qp.types.js';

/** A stored Hessian as an operator. */
export class DenseHessian implements HessianOperator {
  H: Float64Array = new Float64Array(0);
  private readonly L: Float64Array;
  private readonly free: Int32Array;
  private readonly packed: Float64Array;

  constructor(
    private readonly n: number,
    private readonly pivotTolerance: number,
  ) {
    this.L = new Float64Array(n * n);
    this.free = new Int32Array(n);
    this.packed = new Float64Array(n);
  }

  multiply(x: Float64Array, out: Float64Array): void {
    const { n, H } = this;
    for (let i = 0; i < n; i++) out[i] = dotAt(H, i * n, x, 0, n);
  }

  solveFree(activeSet: Int8Array, b: Float64Array): boolean {
    const { n, H, L, free, packed } = this;
    let count = 0;
    for (let i = 0; i < n; i++) if (activeSet[i] === 0) free[count++] = i;
    if (count === n) L.set(H);
    for (let a = 0; a < count; a++) {
      const row = free[a] * n;
      if (count < n) for (let c = a; c < count; c++) L[a * count + c] = H[row + free[c]];
      packed[a] = b[free[a]];
    }
    if (!factorInPlace(L, count, this.pivotTolerance)) return false;
    solveInPlace(L, count, packed);
    b.fill(0);
    for (let a = 0; a < count; a++) b[free[a]] = packed[a];
    return true;
  }
}
