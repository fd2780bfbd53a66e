import { ExpressionError } from '../expression-error.js';
import { ONE, ZERO, type Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { Op } from '../graph/operation.js';
import { limitError } from '../limits.js';
import { productEntries } from './product.js';

/** Room for the entries of a matrix, all zero, once the limits allow it. */
function allocateEntries(graph: Graph, rows: number, cols: number): Int32Array {
  const { matrixEntries } = graph.limits;
  if (!(Math.max(rows * cols, rows, cols) <= matrixEntries)) {
    throw limitError('matrix size', matrixEntries, 'entries', `this matrix would be ${rows}×${cols}`);
  }
  graph.spend(Math.max(rows * cols, rows, cols));
  return new Int32Array(rows * cols);
}

/** An immutable matrix of scalar expressions, stored row by row. */
export class SymbolicMatrix {
  constructor(
    readonly graph: Graph,
    readonly rows: number,
    readonly cols: number,
    readonly entries: Int32Array,
  ) {}

  static zeros(graph: Graph, rows: number, cols: number): SymbolicMatrix {
    return new SymbolicMatrix(graph, rows, cols, allocateEntries(graph, rows, cols));
  }

  static build(
    graph: Graph,
    rows: number,
    cols: number,
    entry: (i: number, j: number) => Scalar,
  ): SymbolicMatrix {
    const entries = allocateEntries(graph, rows, cols);
    for (let i = 0, k = 0; i < rows; i++) for (let j = 0; j < cols; j++) entries[k++] = entry(i, j);
    return new SymbolicMatrix(graph, rows, cols, entries);
  }

  static identity(graph: Graph, size: number): SymbolicMatrix {
    return SymbolicMatrix.build(graph, size, size, (i, j) => (i === j ? ONE : ZERO));
  }

  static scalar(graph: Graph, value: number): SymbolicMatrix {
    return SymbolicMatrix.of(graph, graph.constant(value));
  }

  /** The 1×1 matrix of one node. */
  static of(graph: Graph, entry: Scalar): SymbolicMatrix {
    const entries = new Int32Array(1);
    entries[0] = entry;
    return new SymbolicMatrix(graph, 1, 1, entries);
  }

  static constant(graph: Graph, rows: number, cols: number, values: ArrayLike<number>): SymbolicMatrix {
    return SymbolicMatrix.build(graph, rows, cols, (i, j) => graph.constant(values[i * cols + j]));
  }

  /** New variables, named as a user would index them: `k`, `x(2)`, `P(1,2)`. */
  static variables(graph: Graph, name: string, rows: number, cols = 1): SymbolicMatrix {
    return SymbolicMatrix.build(graph, rows, cols, (i, j) => {
      if (cols > 1) return graph.variable(`${name}(${i + 1},${j + 1})`);
      return graph.variable(rows > 1 ? `${name}(${i + 1})` : name);
    });
  }

  get count(): number {
    return this.entries.length;
  }

  /** The size, for messages. */
  get shape(): string {
    return `${this.rows}×${this.cols}`;
  }

  get isVector(): boolean {
    return this.rows === 1 || this.cols === 1;
  }

  get(i: number, j = 0): Scalar {
    return this.entries[i * this.cols + j];
  }

  isConstant(): boolean {
    const { ops } = this.graph.nodes;
    const { entries } = this;
    for (let k = 0; k < entries.length; k++) if (ops[entries[k]] !== Op.Constant) return false;
    return true;
  }

  /** The numbers, row by row, if every entry is a constant. */
  values(): Float64Array | undefined {
    if (!this.isConstant()) return undefined;
    const { values } = this.graph.nodes;
    const result = new Float64Array(this.count);
    for (let k = 0; k < result.length; k++) result[k] = values[this.entries[k]];
    return result;
  }

  map(transform: (entry: Scalar) => Scalar): SymbolicMatrix {
    const entries = allocateEntries(this.graph, this.rows, this.cols);
    for (let k = 0; k < entries.length; k++) entries[k] = transform(this.entries[k]);
    return new SymbolicMatrix(this.graph, this.rows, this.cols, entries);
  }

  /** Combines entry by entry. A dimension of length 1 is repeated to match the other matrix. */
  broadcast(other: SymbolicMatrix, combine: (a: Scalar, b: Scalar) => Scalar): SymbolicMatrix {
    const rows = this.rows === 1 ? other.rows : this.rows;
    const cols = this.cols === 1 ? other.cols : this.cols;
    if ((other.rows !== 1 && other.rows !== rows) || (other.cols !== 1 && other.cols !== cols)) {
      throw new ExpressionError('size', `The sizes ${this.shape} and ${other.shape} do not match.`);
    }
    const [aRow, aCol] = [this.rows === 1 ? 0 : this.cols, this.cols === 1 ? 0 : 1];
    const [bRow, bCol] = [other.rows === 1 ? 0 : other.cols, other.cols === 1 ? 0 : 1];
    return SymbolicMatrix.build(this.graph, rows, cols, (i, j) =>
      combine(this.entries[i * aRow + j * aCol], other.entries[i * bRow + j * bCol]),
    );
  }

  plus(other: SymbolicMatrix): SymbolicMatrix {
    return this.broadcast(other, (a, b) => this.graph.add(a, b));
  }

  minus(other: SymbolicMatrix): SymbolicMatrix {
    return this.broadcast(other, (a, b) => this.graph.sub(a, b));
  }

  dotTimes(other: SymbolicMatrix): SymbolicMatrix {
    return this.broadcast(other, (a, b) => this.graph.mul(a, b));
  }

  scale(factor: number): SymbolicMatrix {
    const node = this.graph.constant(factor);
    return this.map((entry) => this.graph.mul(node, entry));
  }

  /** The matrix product. */
  times(other: SymbolicMatrix): SymbolicMatrix {
    if (this.cols !== other.rows) {
      throw new ExpressionError(
        'size',
        `A ${this.shape} matrix cannot multiply a ${other.shape} one: the inner sizes differ.`,
      );
    }
    const product = SymbolicMatrix.zeros(this.graph, this.rows, other.cols);
    productEntries(this, other, product.entries);
    return product;
  }

  transpose(): SymbolicMatrix {
    if (this.isVector) return this.reshape(this.cols, this.rows);
    return SymbolicMatrix.build(this.graph, this.cols, this.rows, (i, j) => this.get(j, i));
  }

  /** The same entries in the same order, row by row. MATLAB's `reshape` goes by columns instead. */
  reshape(rows: number, cols: number): SymbolicMatrix {
    if (rows * cols !== this.count) {
      throw new ExpressionError('size', `A ${this.shape} matrix cannot be reshaped to ${rows}×${cols}.`);
    }
    return new SymbolicMatrix(this.graph, rows, cols, this.entries);
  }

  /** A submatrix. Indices count from 0, and the ends are excluded. */
  slice(rowStart: number, rowEnd: number, colStart = 0, colEnd = this.cols): SymbolicMatrix {
    return SymbolicMatrix.build(this.graph, rowEnd - rowStart, colEnd - colStart, (i, j) =>
      this.get(rowStart + i, colStart + j),
    );
  }
}
