// Sizes that follow the units of each row, for decisions that must not depend on those units.
import { type Matrix } from './matrix.js';
import { allocate } from './memory.js';

/** √|Aᵢᵢ|. Where A is semidefinite, the product of two of these bounds an entry. */
export function diagonalRoots({ rows, data }: Matrix): Float64Array {
  const roots = allocate(rows);
  for (let i = 0; i < rows; i++) roots[i] = Math.sqrt(Math.abs(data[i * (rows + 1)]));
  return roots;
}

/** |A| sizes: how large A x can be, where `sizes` bounds x. */
export function boundProduct({ rows, cols, data }: Matrix, sizes: Float64Array): Float64Array {
  const bound = allocate(rows);
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < cols; j++) sum += Math.abs(data[i * cols + j]) * sizes[j];
    bound[i] = sum;
  }
  return bound;
}

/** |A|ᵀ sizes */
export function boundTransposeProduct({ rows, cols, data }: Matrix, sizes: Float64Array): Float64Array {
  const bound = allocate(cols);
  for (let i = 0; i < rows; i++) {
    const size = sizes[i];
    for (let j = 0; j < cols; j++) bound[j] += Math.abs(data[i * cols + j]) * size;
  }
  return bound;
}

/** A size this far below the largest is taken for a zero that rounding has filled. */
const NEGLIGIBLE = 1e-18;

/** Adds bounds entry by entry, and raises those that are negligible. */
export function sumBounds(...bounds: Float64Array[]): Float64Array {
  const total = allocate(bounds[0].length);
  let largest = 0;
  for (let i = 0; i < total.length; i++) {
    for (const bound of bounds) total[i] += bound[i];
    if (total[i] > largest) largest = total[i];
  }
  for (let i = 0; i < total.length; i++) total[i] += NEGLIGIBLE * largest;
  return total;
}

/** The largest |Aᵢⱼ| / (rowSizesᵢ columnSizesⱼ), where 0 / 0 is 0. Infinite if an entry is NaN. */
export function relativeSize(
  A: Matrix,
  rowSizes: Float64Array,
  columnSizes: Float64Array = rowSizes,
): number {
  const { rows, cols, data } = A;
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    const rowSize = rowSizes[i];
    for (let j = 0; j < cols; j++) {
      const entry = Math.abs(data[i * cols + j]);
      const size = rowSize * columnSizes[j];
      if (!(entry <= largest * size)) largest = entry / size;
      if (!(largest < Infinity)) return Infinity;
    }
  }
  return largest;
}
