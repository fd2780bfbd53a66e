// The program that the solver takes, in SDPA's naming:
//
//   primal   minimise cᵀx + ½ xᵀPx       subject to   F(x) = F₀ + Σ xᵢFᵢ ⪰ 0
//   dual     maximise −⟨F₀, S⟩ − ½ xᵀPx   subject to   ⟨Fᵢ, S⟩ = (c + Px)ᵢ  and  S ⪰ 0
//
// F is block diagonal, and one of its blocks is a vector of linear inequalities.
import { allocate, type Matrix } from '#linalg';

/** A list of coefficients, sorted by variable. One place may be listed twice: the values add. */
export interface Coefficients {
  readonly variable: Int32Array;
  readonly row: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/**
 * One linear matrix inequality. A coefficient adds value × (u_row u_columnᵀ + u_column u_rowᵀ) to its
 * variable's Fᵢ, where the u are the columns of `basis`. So a term A X Aᵀ in a matrix variable X has one
 * coefficient for each entry of X, however dense A is.
 */
export interface Block {
  readonly constant: Matrix;
  /** Null stands for the identity. */
  readonly basis: Matrix | null;
  readonly coefficients: Coefficients;
}

/** constant + Σ value × x[variable] ≥ 0, row by row. The coefficients' `column` is not read. */
export interface LinearRows {
  readonly constant: Float64Array;
  readonly coefficients: Coefficients;
}

/**
 * How large the solution is expected to be, within a few powers of ten. A diagonal entry of F(x) that has the
 * size z has a dual of about `objective` / z.
 */
export interface Sizes {
  readonly objective: number;
  /** For each block, the size of each diagonal entry. */
  readonly blocks: readonly Float64Array[];
  readonly rows: Float64Array;
}

export interface SemidefiniteProgram {
  readonly cost: Float64Array;
  /** P, symmetric and semidefinite. */
  readonly quadraticCost?: Matrix;
  readonly blocks: readonly Block[];
  readonly rows: LinearRows;
  /** Without them, the solver judges the sizes from the coefficients. */
  readonly sizes?: Sizes;
}

export interface PrimalDualPoint {
  readonly x: Float64Array;
  /** S, block by block. */
  readonly blockDuals: readonly Matrix[];
  readonly rowDuals: Float64Array;
}

export interface Coefficient {
  readonly variable: number;
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

export function emptyCoefficients(length: number): Coefficients {
  // One allocation holds all four lists, at 20 bytes for each coefficient.
  const storage = allocate(Math.ceil(2.5 * length));
  const [variable, row, column] = [2, 3, 4].map(
    (k) => new Int32Array(storage.buffer, storage.byteOffset + 4 * k * length, length),
  );
  return { variable, row, column, value: storage.subarray(0, length) };
}

export function packCoefficients(list: readonly Coefficient[]): Coefficients {
  const packed = emptyCoefficients(list.length);
  list
    .toSorted((first, second) => first.variable - second.variable)
    .forEach(({ variable, row, column, value }, e) => {
      packed.variable[e] = variable;
      packed.row[e] = row;
      packed.column[e] = column;
      packed.value[e] = value;
    });
  return packed;
}
