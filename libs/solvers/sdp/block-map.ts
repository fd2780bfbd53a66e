import { type Matrix, multiplyInto, symmetricProductInto, zeros } from '#linalg';

import type { Block, Coefficients } from './program.js';

/** The linear part of one block, x ↦ Σ xᵢFᵢ, and its adjoint. */
export class BlockMap {
  /** The number of columns of the basis. */
  readonly width: number;
  readonly coefficients: Coefficients;
  private readonly basis: Matrix | null;
  private readonly core: Matrix;
  private readonly half: Matrix;

  constructor({ constant, basis, coefficients }: Block) {
    this.basis = basis;
    this.coefficients = coefficients;
    this.width = basis?.cols ?? constant.rows;
    this.core = zeros(basis?.cols ?? 0);
    this.half = zeros(constant.rows, basis?.cols ?? 0);
  }

  /** out = Σ xᵢFᵢ */
  applyInto(out: Matrix, x: Float64Array): Matrix {
    const { basis, width } = this;
    const { variable, row, column, value } = this.coefficients;
    const target = (basis ? this.core : out).data.fill(0);
    for (let e = 0; e < value.length; e++) {
      const term = value[e] * x[variable[e]];
      target[row[e] * width + column[e]] += term;
      target[column[e] * width + row[e]] += term;
    }
    if (!basis) return out;
    return symmetricProductInto(out, 'ABᵀ', multiplyInto(this.half, basis, this.core), basis);
  }

  /** Uᵀ X U for the basis U and a symmetric X. Without a basis this is X itself, and `out` is not touched. */
  inBasis(out: Matrix, X: Matrix): Matrix {
    const { basis } = this;
    return basis ? symmetricProductInto(out, 'AᵀB', basis, multiplyInto(this.half, X, basis)) : X;
  }

  /** outᵢ += ⟨Fᵢ, X⟩ for a symmetric X. */
  addAdjoint(out: Float64Array, X: Matrix): void {
    this.addAdjointInBasis(out, this.inBasis(this.core, X));
  }

  addAdjointInBasis(out: Float64Array, { data }: Matrix): void {
    const { variable, row, column, value } = this.coefficients;
    for (let e = 0; e < value.length; e++) {
      out[variable[e]] += 2 * value[e] * data[row[e] * this.width + column[e]];
    }
  }
}
