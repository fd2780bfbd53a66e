// Turns one matrix inequality into the solver's blocks. Rows that nothing couples go to separate blocks, so a
// block-diagonal pattern costs only its blocks, and the formulation need not know.
import { at, fromFunction, type Matrix, select } from '#linalg';
import { type Block, type Coefficient, columnSupports, packCoefficients } from '#solvers/sdp';

import { type Affine, lowerHalf } from './affine.js';
import { Components } from './components.js';

/** Smaller components share a block up to this order: a call to a kernel costs more than their arithmetic. */
const SHARED_ORDER = 12;

export interface Piece {
  /** The rows of the inequality that the block holds. */
  readonly rows: number[];
  readonly block: Block;
}

/** A vector of the basis: a column of a factor, or a unit vector if there is none. */
interface BasisVector {
  readonly factor: Matrix | null;
  readonly column: number;
  readonly support: readonly number[];
}

/** The lower triangle as coefficients in one list of basis vectors, of which the first n are the unit vectors. */
function inBasis({ constant, terms, sandwiches }: Affine): { vectors: BasisVector[]; list: Coefficient[] } {
  const vectors = Array.from({ length: constant.rows }, (_, i): BasisVector => ({
    factor: null,
    column: i,
    support: [i],
  }));
  const offsets = new Map<Matrix, number>();
  const offsetOf = (factor: Matrix): number => {
    if (!offsets.has(factor)) {
      offsets.set(factor, vectors.length);
      columnSupports(factor).forEach((support, column) => vectors.push({ factor, column, support }));
    }
    return offsets.get(factor)!;
  };
  const list = lowerHalf(terms);
  for (const sandwich of sandwiches) {
    const [left, right] = [offsetOf(sandwich.left), offsetOf(sandwich.right)];
    for (const term of sandwich.terms) {
      const [row, column] = [left + term.row, right + term.column];
      const isZero = vectors[row].support.length === 0 || vectors[column].support.length === 0;
      if (!isZero) list.push({ variable: term.variable, row, column, value: term.value });
    }
  }
  return { vectors, list };
}

function groupRows(
  constant: Matrix,
  vectors: readonly BasisVector[],
  list: readonly Coefficient[],
): number[][] {
  const components = new Components(constant.rows);
  for (let i = 0; i < constant.rows; i++) {
    for (let j = 0; j < i; j++) if (at(constant, i, j) !== 0) components.join(i, j);
  }
  const used = new Set<BasisVector>();
  for (const { row, column } of list) {
    used.add(vectors[row]).add(vectors[column]);
    components.join(vectors[row].support[0], vectors[column].support[0]);
  }
  for (const { support } of used) for (const row of support) components.join(support[0], row);

  const groups: number[][] = [];
  for (const component of components.groups()) {
    const last = groups.at(-1);
    if (last && last.length + component.length <= SHARED_ORDER) last.push(...component);
    else groups.push(component);
  }
  return groups;
}

/** The inequality must be symmetric: its terms above the diagonal are not read. */
export function splitInequality(inequality: Affine): Piece[] {
  const { constant } = inequality;
  const { vectors, list } = inBasis(inequality);
  const groups = groupRows(constant, vectors, list);
  const groupOf = new Int32Array(constant.rows);
  groups.forEach((rows, g) => rows.forEach((row) => (groupOf[row] = g)));
  const lists = groups.map((): Coefficient[] => []);
  for (const coefficient of list) lists[groupOf[vectors[coefficient.row].support[0]]].push(coefficient);

  return groups.map((rows, g) => {
    const coefficients = packCoefficients(lists[g]);
    const used = [...new Set([...coefficients.row, ...coefficients.column])].sort((a, b) => a - b);
    const needsBasis = used.some((k) => vectors[k].factor);
    const positions = new Int32Array(vectors.length);
    (needsBasis ? used : rows).forEach((k, position) => (positions[k] = position));
    for (const indices of [coefficients.row, coefficients.column])
      indices.forEach((k, e) => (indices[e] = positions[k]));
    const entry = (i: number, j: number): number => {
      const { factor, column } = vectors[used[j]];
      return factor ? at(factor, rows[i], column) : Number(rows[i] === column);
    };
    const basis = needsBasis ? fromFunction(rows.length, used.length, entry) : null;
    return { rows, block: { constant: select(constant, rows, rows), basis, coefficients } };
  });
}
