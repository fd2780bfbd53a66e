// Eliminates the means, so that the cost's curvature and the constraints' slopes are in the plan's variables
// alone. Stage k works in z = (x, v). Its transition is padded with zero rows to be square, so that a product
// with it also drops the next stage's v.
import {
  fromBlocks,
  identity,
  type Matrix,
  matrix,
  multiply,
  multiplyInto,
  setBlock,
  symmetricProductInto,
  transposeCongruence,
  zeros,
} from '#linalg';

import type { Horizon } from './horizon.js';

export class Condenser {
  private readonly n: number;
  private readonly m: number;
  private readonly padded: Matrix;
  private readonly costToGo: Matrix;
  private readonly product: Matrix;
  private readonly inputRows: Matrix;
  /** For each count of rows per stage, views of a work matrix from each stage's first row on. */
  private readonly tails = new Map<number, Matrix[]>();

  constructor(private readonly horizon: Horizon) {
    const { n, m } = horizon.tapes.model;
    [this.n, this.m] = [n, m];
    [this.padded, this.costToGo, this.product] = [zeros(n + m), zeros(n + m), zeros(n + m)];
    this.inputRows = matrix(m, n + m, this.costToGo.data.subarray(n * (n + m)));
  }

  /** The Gauss-Newton Hessian: exact wherever the means are affine in the variables. */
  curvature(out: Matrix): Matrix {
    const { costToGo, product } = this;
    const { weights, terminal } = this.horizon.tapes.data;
    costToGo.data.fill(0);
    setBlock(costToGo, 0, 0, terminal);
    this.spread(out, 0, this.m, (_, transition, substitution) => {
      multiplyInto(product, costToGo, transition);
      costToGo.data.set((substitution ? transposeCongruence(substitution, weights) : weights).data);
      symmetricProductInto(costToGo, 'AᵀB', transition, product, 1, 1);
      return this.inputRows;
    });
    const { rows, data } = out;
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j <= i; j++) data[j * rows + i] = data[i * rows + j] *= 2;
    }
    return out;
  }

  /** Fills the first rows of `out` with the constraints' slopes through the means and the inputs. */
  constraintSlopes(out: Matrix): void {
    const { constraints, model } = this.horizon;
    const rows = zeros(constraints.count, this.n + this.m);
    this.spread(out, 0, constraints.count, (k, _, substitution) => {
      rows.data.fill(0);
      setBlock(rows, 0, this.n, constraints.byInput[k]);
      multiplyInto(rows, constraints.byState[k], model.jacobian(k), 1, 1);
      return substitution ? multiply(rows, substitution) : rows;
    });
  }

  /** Fills rows of `out`, from `firstRow` on, with the inputs' slopes under feedback. */
  inputSlopes(out: Matrix, firstRow: number): void {
    const { feedback } = this.horizon;
    this.spread(out, firstRow, this.m, (k) => fromBlocks([[feedback![k], identity(this.m)]]));
  }

  /**
   * Goes backward through the stages. Each adds `height` rows, given as slopes by its own z, and every row so
   * far is carried back one stage. That takes O(N² height n²), and never stores a sensitivity of the states.
   */
  private spread(
    out: Matrix,
    firstRow: number,
    height: number,
    stageRows: (k: number, transition: Matrix, substitution: Matrix | null) => Matrix,
  ): void {
    const { n, m, horizon, padded } = this;
    const tails = this.tailsFor(height);
    for (let k = horizon.length - 1; k >= 0; k--) {
      padded.data.set(horizon.model.jacobian(k).data);
      const substitution = horizon.feedback && this.substitution(horizon.feedback[k]);
      const transition = substitution ? multiply(padded, substitution) : padded;
      multiplyInto(tails[k + 1], tails[k + 1], transition);
      const { rows, data } = tails[k];
      data.set(stageRows(k, transition, substitution).data);
      for (let row = 0, at = (firstRow + k * height) * out.cols + k * m; row < rows; row++, at += out.cols) {
        for (let j = 0; j < m; j++) out.data[at + j] = data[row * (n + m) + n + j];
      }
    }
  }

  /** (x, u) from (x, v). */
  private substitution(K: Matrix): Matrix {
    const result = identity(this.n + this.m);
    setBlock(result, this.n, 0, K);
    return result;
  }

  private tailsFor(height: number): Matrix[] {
    if (!this.tails.has(height)) {
      const { length } = this.horizon;
      const { cols, data } = zeros(length * height, this.n + this.m);
      const tail = (k: number): Matrix =>
        matrix((length - k) * height, cols, data.subarray(k * height * cols));
      this.tails.set(
        height,
        Array.from({ length: length + 1 }, (_, k) => tail(k)),
      );
    }
    return this.tails.get(height)!;
  }
}
