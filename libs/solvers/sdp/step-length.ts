// The longest step that keeps a matrix positive definite, from the least eigenvalue of L⁻¹ D L⁻ᵀ by the Lanczos
// iteration: Toh, "A Note on the Calculation of Step-Lengths in Interior-Point Methods for Semidefinite
// Programming" (2002). It stops when the estimate settles. An estimate may be too long, so the caller must still
// factor the new point.
import { allocate, type Matrix, reducedPencil } from '#linalg';

const MAX_STEPS = 24;
const MIN_STEPS = 6;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Whether the tridiagonal matrix has an eigenvalue below `shift`, by Sturm's sequence. */
function hasEigenvalueBelow(
  diagonal: Float64Array,
  squares: Float64Array,
  size: number,
  shift: number,
): boolean {
  for (let i = 0, pivot = 1; i < size; i++) {
    pivot = diagonal[i] - shift - squares[i] / pivot;
    if (!(pivot > 0)) return true;
  }
  return false;
}

/** A lower bound within `precision` of the least eigenvalue, which is known to be below `above` < 0. */
function leastEigenvalue(
  diagonal: Float64Array,
  squares: Float64Array,
  size: number,
  above: number,
  precision: number,
): number {
  let below = 2 * above;
  while (below > -Infinity && hasEigenvalueBelow(diagonal, squares, size, below))
    [above, below] = [below, 4 * below];
  while (above - below > precision * -above && below > -Infinity) {
    const middle = (above + below) / 2;
    if (hasEigenvalueBelow(diagonal, squares, size, middle)) above = middle;
    else below = middle;
  }
  return below;
}

export class StepLength {
  private readonly vectors: Float64Array[];
  private readonly diagonal = allocate(MAX_STEPS);
  /** The squares of the entries before the diagonal. */
  private readonly squares = allocate(MAX_STEPS + 1);

  constructor(private readonly n: number) {
    this.vectors = Array.from({ length: 3 }, () => allocate(n));
    // Any vector with no pattern will do to start from, and a fixed one keeps the solver deterministic.
    const [start] = this.vectors;
    for (let i = 0; i < n; i++) start[i] = (((i + 1) ** 2 * GOLDEN_RATIO) % 1) - 0.4;
    const norm = Math.hypot(...start);
    for (let i = 0; i < n; i++) start[i] /= norm;
  }

  /** The largest α up to `limit` with L Lᵀ + αD ⪰ 0, to about the relative `precision`. */
  longest(L: Matrix, D: Matrix, limit: number, precision: number): number {
    const { n, diagonal, squares, vectors } = this;
    let [, current, previous] = vectors;
    const multiply = reducedPencil(L, D);
    current.set(vectors[0]);
    previous.fill(0);
    let least = -1 / limit;
    for (let k = 0, settled = 0; k < Math.min(n, MAX_STEPS); k++) {
      const next = multiply(current);
      let projection = 0;
      for (let i = 0; i < n; i++) projection += next[i] * current[i];
      const coupling = Math.sqrt(squares[k]);
      let square = 0;
      for (let i = 0; i < n; i++) {
        previous[i] = next[i] - projection * current[i] - coupling * previous[i];
        square += previous[i] * previous[i];
      }
      diagonal[k] = projection;
      squares[k + 1] = square;
      if (hasEigenvalueBelow(diagonal, squares, k + 1, least)) {
        least = leastEigenvalue(diagonal, squares, k + 1, least, precision);
        settled = 0;
      } else if (++settled >= 2 && k + 1 >= MIN_STEPS) break;
      if (!(square > (Number.EPSILON * least) ** 2)) break;
      const scale = 1 / Math.sqrt(square);
      for (let i = 0; i < n; i++) previous[i] *= scale;
      [current, previous] = [previous, current];
    }
    return -1 / least;
  }
}
