// The Gauss-Newton Hessian of a plan without feedback, applied stage by stage and never formed. A solve is a
// Riccati recursion, so the work grows with the horizon and not with its cube. Stage k works in z = (x, u).
import {
  addProduct,
  addTransposeProduct,
  type Matrix,
  matrix,
  multiplyInto,
  rowViews,
  setBlock,
  symmetricProductInto,
  zeros,
} from '#linalg';
import type { StructuredCurvature } from '#solvers/sqp';

import type { Horizon } from './horizon.js';

/** A pivot below this share of its diagonal entry means that the Hessian is not definite. */
const PIVOT_TOLERANCE = 1e-12;

export class StagewiseCurvature implements StructuredCurvature {
  private readonly n: number;
  private readonly m: number;
  /** Each `[F B]`, and the same padded with zero rows to be square. */
  private readonly jacobians: Matrix[];
  private readonly padded: Matrix[];
  /** For each input: its pivot, zero if it is held, and its gain on the entries of z before it. */
  private readonly pivots: Float64Array;
  private readonly gains: Float64Array;
  private readonly stages: Float64Array[];
  private readonly slopes: Float64Array[];
  private readonly costToGo: Matrix;
  private readonly product: Matrix;

  /** `read` writes the Hessian's diagonal to `diagonal`. */
  constructor(
    private readonly horizon: Horizon,
    private readonly diagonal: Float64Array,
  ) {
    const { n, m } = horizon.tapes.model;
    [this.n, this.m] = [n, m];
    this.padded = Array.from({ length: horizon.length }, () => zeros(n + m));
    this.jacobians = this.padded.map(({ data }) => matrix(n, n + m, data.subarray(0, n * (n + m))));
    this.pivots = new Float64Array(diagonal.length);
    this.gains = new Float64Array(diagonal.length * (n + m));
    [this.stages, this.slopes] = [0, 1].map(() => rowViews(zeros(horizon.length + 1, n + m)));
    [this.costToGo, this.product] = [zeros(n + m), zeros(n + m)];
  }

  read(): void {
    const { n, m, diagonal, costToGo } = this;
    this.jacobians.forEach(({ data }, k) => data.set(this.horizon.model.jacobian(k).data));
    this.recede((index, at) => {
      diagonal[index] = 2 * costToGo.data[at * (n + m + 1)];
      return true;
    });
  }

  multiply(inputs: Float64Array, out: Float64Array): void {
    const { n, m, stages, slopes, jacobians } = this;
    const { weights, terminal } = this.horizon.tapes.data;
    const N = jacobians.length;
    this.advance((index) => inputs[index]);
    addProduct(slopes[N].fill(0), terminal, stages[N]);
    for (let k = N - 1; k >= 0; k--) {
      addTransposeProduct(addProduct(slopes[k].fill(0), weights, stages[k]), jacobians[k], slopes[k + 1]);
      for (let j = 0; j < m; j++) out[k * m + j] = 2 * slopes[k][n + j];
    }
  }

  /** Eliminates the free inputs one at a time, last first. */
  factor(activeSet: Int8Array): boolean {
    const { pivots, gains, diagonal } = this;
    const { rows: size, data: Z } = this.costToGo;
    return this.recede((index, at) => {
      const pivot = (pivots[index] = activeSet[index] === 0 ? Z[at * (size + 1)] : 0);
      if (activeSet[index] !== 0) return true;
      for (let i = 0; i < at; i++) {
        const gain = (gains[index * size + i] = -Z[at * size + i] / pivot);
        for (let j = 0; j < at; j++) Z[i * size + j] += gain * Z[at * size + j];
      }
      return pivot > PIVOT_TOLERANCE * diagonal[index];
    });
  }

  solve(b: Float64Array): void {
    const { n, m, slopes, jacobians, pivots, gains } = this;
    slopes[jacobians.length].fill(0);
    for (let k = jacobians.length - 1; k >= 0; k--) {
      const slope = addTransposeProduct(slopes[k].fill(0), jacobians[k], slopes[k + 1]);
      for (let at = n + m - 1, index = k * m + m - 1; at >= n; at--, index--) {
        if (pivots[index] === 0) continue;
        const pull = slope[at] + b[index] / 2;
        b[index] = pull / pivots[index];
        for (let i = 0; i < at; i++) slope[i] += gains[index * (n + m) + i] * pull;
      }
    }
    this.advance((index, at, z) => {
      if (pivots[index] === 0) return (b[index] = 0);
      let input = b[index];
      for (let i = 0; i < at; i++) input += gains[index * (n + m) + i] * z[i];
      return (b[index] = input);
    });
  }

  /** Fills `stages` from a state of zero. Each input is asked for by its index, and its place in z. */
  private advance(input: (index: number, at: number, z: Float64Array) => number): void {
    const { n, m, stages, jacobians } = this;
    for (let k = 0; k < jacobians.length; k++) {
      for (let j = 0; j < m; j++) stages[k][n + j] = input(k * m + j, n + j, stages[k]);
      addProduct(stages[k + 1].fill(0), jacobians[k], stages[k]);
    }
  }

  /** Carries `costToGo` backward, and visits each input on the way. It stops if a visit returns false. */
  private recede(visit: (index: number, at: number) => boolean): boolean {
    const { n, m, padded, costToGo, product } = this;
    const { weights, terminal } = this.horizon.tapes.data;
    costToGo.data.fill(0);
    setBlock(costToGo, 0, 0, terminal);
    for (let k = padded.length - 1; k >= 0; k--) {
      multiplyInto(product, costToGo, padded[k]);
      costToGo.data.set(weights.data);
      symmetricProductInto(costToGo, 'AᵀB', padded[k], product, 1, 1);
      for (let j = m - 1; j >= 0; j--) if (!visit(k * m + j, n + j)) return false;
    }
    return true;
  }
}
