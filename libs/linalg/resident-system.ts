// A large symmetric system that is assembled, factored and solved with many times. Copying it for each solve would cost
// more than the solve, so it stays in the memory of a second instance of the kernels.
import { columnVector, type Matrix, sizeError } from './matrix.js';
import { instantiate, type Kernels } from './workspace.js';

const PAGE_BYTES = 65_536;

/** Term e is the matrix value[e] × (u vᵀ + v uᵀ), where u and v are the unit vectors row[e] and column[e]. */
export interface SymmetricTerms {
  /** The row and column of the system that the term belongs to. Ascending. */
  readonly variable: Int32Array;
  readonly row: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

let instance: Kernels | undefined;
/** Counts the systems made. Only the newest has the memory. */
let generation = 0;

export class ResidentSystem {
  private readonly kernels = (instance ??= instantiate());
  private readonly generation = ++generation;
  /** Where the matrix, its factor and the scratch space start, counted in numbers. */
  private readonly matrixAt = this.kernels.workspaceStart() / 8;
  private readonly factorAt: number;
  private readonly scratchAt: number;
  private numbers = new Float64Array(0);
  private integers = new Int32Array(0);

  /** Making a system ends the life of the one before. */
  constructor(readonly order: number) {
    this.factorAt = this.matrixAt + order * order;
    this.scratchAt = this.factorAt + order * order;
    this.reserve(order);
  }

  /** The matrix where it lies, valid until the next `kroneckerRows`. Only its upper triangle is read. */
  get matrix(): Matrix {
    return {
      rows: this.order,
      cols: this.order,
      data: this.reserve(0).subarray(this.matrixAt, this.factorAt),
    };
  }

  /**
   * With Fᵢ the sum of variable i's terms, the function returned adds tr(Fᵢ S Fⱼ Z) to the entries (i, j ≥ i), for the
   * variable whose terms run from `first` to `end`. It holds until the next call of another method but `matrix`.
   */
  kroneckerRows(terms: SymmetricTerms, S: Matrix, Z: Matrix): (first: number, end: number) => void {
    const { kernels, order, matrixAt } = this;
    const [d, count] = [S.rows, terms.value.length];
    const numbers = this.reserve(2 * d * d + 4 * d + 6 * count + 4);
    const table = this.scratchAt + (-this.scratchAt & 3);
    const s = table + 4 * d;
    const z = s + d * d;
    const packed = z + d * d;
    const values = packed + 3 * count;
    const lists = 2 * (values + count);
    numbers.set(S.data, s);
    numbers.set(Z.data, z);
    numbers.set(terms.value, values);
    [terms.variable, terms.row, terms.column].forEach((list, k) =>
      this.integers.set(list, lists + k * count),
    );
    kernels.packTerms(count, 4 * lists, 4 * (lists + count), 4 * (lists + 2 * count), 8 * values, 8 * packed);
    return (first, end) => {
      const target = matrixAt + terms.variable[first] * order;
      kernels.addKroneckerRow(8 * target, 8 * packed, first, end, count, d, 8 * s, 8 * z, 8 * table);
    };
  }

  /** Factors the matrix, which it keeps. False unless that is positive definite. */
  factor(): boolean {
    const { order: n, matrixAt, factorAt } = this;
    const numbers = this.reserve(0);
    // The product kernel also adds to a few entries below the diagonal, which must not be left to overflow.
    for (let i = 0; i < n; i++) {
      const start = i * n + Math.max(0, i - 4);
      numbers.copyWithin(factorAt + start, matrixAt + start, matrixAt + (i + 1) * n);
    }
    return this.kernels.choleskyUpper(n, 8 * factorAt, 8 * n) !== 0;
  }

  /** Solves for one column, with the last factor. */
  solve(b: Matrix): Matrix {
    const { order, scratchAt } = this;
    if (b.rows !== order || b.cols !== 1) throw sizeError('solve with', this.matrix, b);
    const numbers = this.reserve(0);
    numbers.set(b.data, scratchAt);
    this.kernels.solveFactored(order, 8 * this.factorAt, 8 * scratchAt);
    return columnVector(numbers.subarray(scratchAt, scratchAt + order));
  }

  private reserve(scratch: number): Float64Array {
    if (this.generation !== generation)
      throw new Error('A newer resident system has taken the memory of this one.');
    if (this.scratchAt + scratch >= this.numbers.length) {
      const { memory } = this.kernels;
      const missing = 8 * (this.scratchAt + scratch + 1) - memory.buffer.byteLength;
      if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
      this.numbers = new Float64Array(memory.buffer);
      this.integers = new Int32Array(memory.buffer);
    }
    return this.numbers;
  }
}
