// The generalised conjugate residual method: Eisenstat, Elman and Schultz, "Variational Iterative Methods for
// Nonsymmetric Systems of Linear Equations" (1983). It asks nothing of the operator, so rounding that leaves it a
// little indefinite does no harm, and its residual never grows. It stops at the goal or after `maxSteps`.
import { addScaledInto, copy, dot, frobeniusNorm, type Matrix, maxAbs, scaleInto, zeros } from '#linalg';

/** Each function must return a new column. */
export interface PreconditionedOperator {
  multiply(v: Matrix): Matrix;
  approximateSolve(b: Matrix): Matrix;
}

export function conjugateResidual(
  operator: PreconditionedOperator,
  b: Matrix,
  goal: number,
  maxSteps: number,
): Matrix {
  const x = zeros(b.rows, 1);
  const residual = copy(b);
  const searched: { direction: Matrix; image: Matrix }[] = [];
  while (searched.length < maxSteps && maxAbs(residual) > goal) {
    const direction = operator.approximateSolve(residual);
    const image = operator.multiply(direction);
    for (const earlier of searched) {
      const overlap = dot(image, earlier.image);
      addScaledInto(direction, direction, -overlap, earlier.direction);
      addScaledInto(image, image, -overlap, earlier.image);
    }
    const norm = frobeniusNorm(image);
    if (!(norm > 0 && norm < Infinity)) break;
    searched.push({
      direction: scaleInto(direction, 1 / norm, direction),
      image: scaleInto(image, 1 / norm, image),
    });
    const length = dot(residual, image);
    addScaledInto(x, x, length, direction);
    addScaledInto(residual, residual, -length, image);
  }
  return x;
}
