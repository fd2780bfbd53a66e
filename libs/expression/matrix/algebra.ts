import { Matrix, pseudoInverse as pseudoInverseOf } from 'ml-matrix';
import { COST } from '../limits.js';
import { inverse } from './inverse.js';
import { SymbolicMatrix } from './symbolic-matrix.js';

/** A constant matrix for the decompositions of ml-matrix, charged to the work limit. */
export function decomposable(A: SymbolicMatrix, values: Float64Array): Matrix {
  A.graph.spend(COST.decompositionTerm * A.count * Math.min(A.rows, A.cols));
  return Matrix.from1DArray(A.rows, A.cols, values);
}

/** The Moore–Penrose inverse. A matrix that is not constant must have full rank. */
export function pseudoInverse(A: SymbolicMatrix): SymbolicMatrix {
  const At = A.transpose();
  if (A.count === 0) return At;
  const values = A.values();
  if (values?.every(Number.isFinite)) {
    const result = pseudoInverseOf(decomposable(A, values)).to1DArray();
    return SymbolicMatrix.constant(A.graph, A.cols, A.rows, result);
  }
  if (A.rows === A.cols) return inverse(A);
  return A.rows > A.cols ? inverse(At.times(A)).times(At) : At.times(inverse(A.times(At)));
}

/** `A \ B`: the solution, by least squares or of least norm where `A` is not square. */
export function leftDivide(A: SymbolicMatrix, B: SymbolicMatrix): SymbolicMatrix {
  return (A.rows === A.cols ? inverse(A) : pseudoInverse(A)).times(B);
}

/** A whole power of a square matrix, by repeated squaring. */
export function matrixPower(A: SymbolicMatrix, exponent: number): SymbolicMatrix {
  let square = exponent < 0 ? inverse(A) : A;
  let result: SymbolicMatrix | undefined;
  for (let left = Math.abs(exponent); left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) result = result ? result.times(square) : square;
    if (left > 1) square = square.times(square);
  }
  return result ?? SymbolicMatrix.identity(A.graph, A.rows);
}
