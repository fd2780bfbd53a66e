// The structure-preserving doubling algorithm for X = H + AᵀX(I + GX)⁻¹A: Chu, Fan, Lin and Wang,
// "Structure-Preserving Algorithms for Periodic Discrete-Time Algebraic Riccati Equations" (2004).
//
// Requires symmetric G and semidefinite H. Step k gives the cost of 2^k stages, so it reaches the stabilising
// solution only if H sees every unstable mode: the caller checks. It stops when quadratic convergence predicts
// that the next step would change no diagonal entry.
import {
  addIdentityInto,
  copy,
  diagonalOf,
  diagonalRoots,
  luInto,
  type LuFactors,
  luSolveInto,
  type Matrix,
  multiplyInto,
  symmetricProductInto,
  zeros,
} from '#linalg';

import { type RiccatiOptions, settings } from './riccati.types.js';

/** Keeps a pivot weight positive where H does not see a state. */
const TINY_WEIGHT = 1e-150;

export interface StandardForm {
  readonly A: Matrix;
  readonly G: Matrix;
  readonly H: Matrix;
}

/** The largest change from `before` in a diagonal entry, as a share of that entry and `offset`'s. NaN if any is. */
function relativeChange(before: Float64Array, H: Matrix, offset: Matrix | undefined): number {
  let largest = 0;
  for (let i = 0, entry = 0; i < H.rows; i++, entry += H.rows + 1) {
    const change = Math.abs(H.data[entry] - before[i]);
    const size = Math.abs(H.data[entry]) + Math.abs(offset?.data[entry] ?? 0);
    if (change !== 0) largest = Math.max(largest, change / (size + change));
  }
  return largest;
}

/**
 * Factors M in place. Pivoting is the only step that depends on the states' units, and weighing it by √Hᵢᵢ is the
 * same as balancing H to a unit diagonal.
 */
export function factorBalanced(M: Matrix, H: Matrix): LuFactors | null {
  const weights = diagonalRoots(H);
  for (let i = 0; i < weights.length; i++) weights[i] += TINY_WEIGHT;
  return luInto(M, M, weights);
}

/** Null if it breaks down or does not settle. Where X is a correction, `offset` is what it will be added to. */
export function solveByDoubling(
  form: StandardForm,
  { interrupt }: RiccatiOptions,
  offset?: Matrix,
): Matrix | null {
  const [A, G, H] = [copy(form.A), copy(form.G), copy(form.H)];
  const [work, damped, coupling] = [zeros(A.rows), zeros(A.rows), zeros(A.rows)];
  const factorCoupling = (): LuFactors | null =>
    factorBalanced(addIdentityInto(multiplyInto(coupling, G, H)), H);
  let factors = factorCoupling();
  for (let k = 0, previous = 0; factors && k < settings.maxDoublings; k++) {
    interrupt();
    const before = diagonalOf(H);
    luSolveInto(damped, factors, A);
    symmetricProductInto(H, 'AᵀB', A, multiplyInto(work, H, damped), 1, 1);

    const change = relativeChange(before, H, offset);
    if (Number.isNaN(change)) return null;
    const expected = change < previous ? change * (change / previous) ** 2 : change;
    if (expected <= settings.doublingTolerance) return H;
    previous = change;

    // G and I + GH move by about `change`, which a small enough last step does not feel.
    if (expected === change || expected * change > settings.doublingTolerance) {
      symmetricProductInto(G, 'ABᵀ', multiplyInto(work, A, luSolveInto(work, factors, G)), A, 1, 1);
      factors = factorCoupling();
    }
    multiplyInto(A, A, damped);
  }
  return null;
}
