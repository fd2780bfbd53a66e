import { allocate, identity, lu, luSolve, type Matrix } from '#linalg';

/** The inverse, or null. Pivots are chosen as if every row had the same scale, since rows carry units. */
export function invertNumbers(A: Matrix): Matrix | null {
  const { rows, data } = A;
  const weights = allocate(rows);
  for (let i = 0; i < rows; i++) {
    let largest = 0;
    for (let j = 0; j < rows; j++) largest = Math.max(largest, Math.abs(data[i * rows + j]));
    weights[i] = 1 / largest;
  }
  const factors = lu(A, weights);
  return factors && luSolve(factors, identity(rows));
}
