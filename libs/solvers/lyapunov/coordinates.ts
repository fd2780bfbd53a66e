// The states z = Lᵀx, where L Lᵀ is a cost that falls along the loop. In them the loop is a contraction.
import {
  balance,
  cholesky,
  congruence,
  copy,
  diagonal,
  diagonalRoots,
  type Matrix,
  solveLower,
  solveLowerTranspose,
  sumBounds,
  symmetrize,
  transpose,
  transposeCongruence,
  transposeMultiply,
} from '#linalg';

/** Covariances go forward in time, and costs backward. */
export type Direction = 'forward' | 'backward';

export interface Coordinates {
  readonly L: Matrix;
  dynamics(A: Matrix): Matrix;
  enter(direction: Direction, X: Matrix): Matrix;
  leave(direction: Direction, X: Matrix): Matrix;
}

/** The shares of its diagonal by which a singular cost is raised, in turn. Each limits the condition of L. */
const RAISES = [1e-10, 1e-5];

/** The squared length of the state, in the units that balance A. */
export function balancedCost(A: Matrix): Matrix {
  return diagonal(balance(A).scales.map((unit) => 1 / unit ** 2));
}

function raisedFactor(cost: Matrix): Matrix | null {
  const sizes = sumBounds(diagonalRoots(cost));
  for (const share of RAISES) {
    const raised = copy(cost);
    sizes.forEach((size, i) => (raised.data[i * (cost.rows + 1)] = (1 + share) * size * size));
    const L = cholesky(raised);
    if (L) return L;
  }
  return null;
}

/** Null if the cost is zero or indefinite. */
export function contractingCoordinates(cost: Matrix): Coordinates | null {
  const L = raisedFactor(cost);
  if (!L) return null;
  const onBothSides = (solve: typeof solveLower, X: Matrix): Matrix =>
    symmetrize(solve(L, transpose(solve(L, X))));
  return {
    L,
    dynamics: (A) => transpose(solveLower(L, transposeMultiply(A, L))),
    enter: (direction, X) =>
      direction === 'forward' ? transposeCongruence(L, X) : onBothSides(solveLower, X),
    leave: (direction, X) =>
      direction === 'forward' ? onBothSides(solveLowerTranspose, X) : congruence(L, X),
  };
}
