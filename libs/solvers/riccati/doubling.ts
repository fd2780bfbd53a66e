// The structure-preserving doubling algorithm for X = H + AᵀX(I + GX)⁻¹A: Chu, Fan, Lin and Wang,
// "Structure-Preserving Algorithms for Periodic Discrete-Time Algebraic Riccati Equations" (2004).
//
// Requires symmetric G and semidefinite H. Step k gives the cost of 2^k stages, so it reaches the stabilising
// solution only if H sees every unstable mode: the caller checks. It stops when quadratic convergence predicts
// that the next step would change no diagonal entry.
import {
  addIdentity,
  addScaledInto,
  copy,
  diagonalRoots,
  lu,
  luSolve,
  type Matrix,
  multiplyInto,
  symmetricProduct,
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

/** The largest change in a diagonal entry, as a share of that entry and of `offset`'s. NaN if any is. */
function relativeChange(step: Matrix, H: Matrix, offset: Matrix | undefined): number {
  let largest = 0;
  for (let entry = 0; entry < H.data.length; entry += H.rows + 1) {
    const change = Math.abs(step.data[entry]);
    const size = Math.abs(H.data[entry]) + Math.abs(offset?.data[entry] ?? 0);
    if (change !== 0) largest = Math.max(largest, change / (size + change));
  }
  return largest;
}

/** Null if it breaks down or does not settle. Where X is a correction, `offset` is what it will be added to. */
export function solveByDoubling(
  form: StandardForm,
  { interrupt }: RiccatiOptions,
  offset?: Matrix,
): Matrix | null {
  const [A, G, H] = [copy(form.A), copy(form.G), copy(form.H)];
  const work = zeros(A.rows);
  for (let k = 0, previous = 0; k < settings.maxDoublings; k++) {
    interrupt();
    // Pivoting is the only step that depends on the states' units. Weighing it by √Hᵢᵢ is the same as
    // balancing H to a unit diagonal at every step.
    const weights = diagonalRoots(H).map((root) => root + TINY_WEIGHT);
    const factors = lu(addIdentity(multiplyInto(work, G, H)), weights);
    if (!factors) return null;
    const damped = luSolve(factors, A);
    const step = symmetricProduct('AᵀB', A, multiplyInto(work, H, damped));
    addScaledInto(H, H, 1, step);

    const change = relativeChange(step, H, offset);
    if (Number.isNaN(change)) return null;
    const expected = change < previous ? change * (change / previous) ** 2 : change;
    if (expected <= settings.doublingTolerance) return H;
    previous = change;

    symmetricProductInto(G, 'ABᵀ', multiplyInto(work, A, luSolve(factors, G)), A, 1, 1);
    multiplyInto(A, A, damped);
  }
  return null;
}
