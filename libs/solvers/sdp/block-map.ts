import {
  type Matrix,
  multiplyInto,
  multiplySparseInto,
  symmetricProductInto,
  symmetrize,
  transpose,
  transposeInto,
  zeros,
} from '#linalg';

import { type Block, type Coefficients, emptyCoefficients } from './program.js';

/** What one multiplication on the kernels costs, in coefficients handled one by one. */
const MULTIPLICATION_COST = 0.04;

/** For each column, the rows in which it is not zero. */
export function columnSupports({ rows, cols, data }: Matrix): number[][] {
  const supports = Array.from({ length: cols }, (): number[] => []);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < cols; j++) if (data[i * cols + j] !== 0) supports[j].push(i);
  return supports;
}

/** The same Fᵢ in the unit vectors, or null if that takes more than `limit` coefficients. */
function withoutBasis(
  { variable, row, column, value }: Coefficients,
  basis: Matrix,
  limit: number,
): Coefficients | null {
  const { cols: width, data } = basis;
  const supports = columnSupports(basis);
  let count = 0;
  for (let e = 0; e < value.length; e++) count += supports[row[e]].length * supports[column[e]].length;
  if (count > limit) return null;

  const plain = emptyCoefficients(count);
  for (let e = 0, k = 0; e < value.length; e++) {
    for (const i of supports[row[e]]) {
      for (const j of supports[column[e]]) {
        plain.variable[k] = variable[e];
        plain.row[k] = i;
        plain.column[k] = j;
        plain.value[k++] = value[e] * data[i * width + row[e]] * data[j * width + column[e]];
      }
    }
  }
  return plain;
}

function scatter(out: Matrix, { variable, row, column, value }: Coefficients, x: Float64Array): Matrix {
  const { cols } = out;
  const data = out.data.fill(0);
  for (let e = 0; e < value.length; e++) {
    const term = value[e] * x[variable[e]];
    data[row[e] * cols + column[e]] += term;
    data[column[e] * cols + row[e]] += term;
  }
  return out;
}

function gather(
  out: Float64Array,
  { variable, row, column, value }: Coefficients,
  { data, cols }: Matrix,
): void {
  for (let e = 0; e < value.length; e++) {
    out[variable[e]] += value[e] * (data[row[e] * cols + column[e]] + data[column[e] * cols + row[e]]);
  }
}

const maps = new WeakMap<Block, BlockMap>();

/** The linear part of one block, x ↦ Σ xᵢFᵢ, and its adjoint. */
export class BlockMap {
  readonly coefficients: Coefficients;
  private readonly basis: Matrix | null;
  /** The coefficients in the unit vectors, where the basis is so sparse that they beat products with it. */
  private readonly plain: Coefficients | null;
  /** Uᵀ and room for Uᵀ X, where the basis U is that sparse. */
  private readonly sparse: { readonly transposed: Matrix; readonly half: Matrix } | null;
  private readonly core: Matrix;
  private readonly half: Matrix;

  /** A solve meets each block several times, and finding its plain coefficients costs as much as an iteration. */
  static of(block: Block): BlockMap {
    if (!maps.has(block)) maps.set(block, new BlockMap(block));
    return maps.get(block)!;
  }

  private constructor({ constant: { rows: n }, basis, coefficients }: Block) {
    const width = basis?.cols ?? 0;
    this.basis = basis;
    this.coefficients = coefficients;
    this.plain = basis
      ? withoutBasis(coefficients, basis, MULTIPLICATION_COST * n * width * (n + width))
      : coefficients;
    this.sparse = basis && this.plain && { transposed: transpose(basis), half: zeros(width, n) };
    this.core = zeros(this.plain ? 0 : width);
    this.half = zeros(n, width);
  }

  /** out = Σ xᵢFᵢ */
  applyInto(out: Matrix, x: Float64Array): Matrix {
    if (this.plain) return scatter(out, this.plain, x);
    const half = multiplySparseInto(this.half, this.basis!, scatter(this.core, this.coefficients, x));
    return symmetricProductInto(out, 'ABᵀ', half, this.basis!);
  }

  /** Uᵀ X U for the basis U and a symmetric X. Without a basis this is X itself, and `out` is not touched. */
  inBasis(out: Matrix, X: Matrix): Matrix {
    const { basis, sparse, half } = this;
    if (!sparse) return basis ? symmetricProductInto(out, 'AᵀB', basis, multiplyInto(half, X, basis)) : X;
    transposeInto(half, multiplySparseInto(sparse.half, sparse.transposed, X));
    return multiplySparseInto(out, sparse.transposed, half);
  }

  /** outᵢ += ⟨Fᵢ, X⟩ */
  addAdjoint(out: Float64Array, X: Matrix): void {
    if (this.plain) gather(out, this.plain, X);
    else this.addAdjointInBasis(out, this.inBasis(this.core, symmetrize(X)));
  }

  addAdjointInBasis(out: Float64Array, X: Matrix): void {
    gather(out, this.coefficients, X);
  }
}
