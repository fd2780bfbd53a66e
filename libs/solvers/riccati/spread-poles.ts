// A plant that is sampled fast has all its poles near 1, where doubling is slowest. The map
// z → (z − a) / (1 − az) keeps the unit disc and moves them toward its centre. Applied to the equation's
// symplectic pencil it gives another equation of the same form with the same solution, for the work of one step.
//
// With F = I − aA, S = F + a² G F⁻ᵀ H and c = 1 − a², the new data are
// (c S⁻¹ − I) / a, c S⁻¹ G F⁻ᵀ and c F⁻ᵀ H S⁻¹.
import {
  addIdentityInto,
  copy,
  diagonalOf,
  dot,
  identity,
  luSolveInto,
  type Matrix,
  multiplyInto,
  multiplyTranspose,
  scale,
  symmetricProductInto,
  transposeMultiply,
} from '#linalg';

import { factorBalanced, type StandardForm } from './doubling.js';
import { settings } from './riccati.types.js';

/** The typical distance is a root mean square, which the fastest poles dominate, so a aims nearer to 1. */
const SHARE_OF_DISTANCE = 0.7;

/** A typical distance of the optimal loop's poles from 1, from traces that do not depend on units. */
function typicalDistance({ A, G, H }: StandardForm): number {
  const { rows: n, data } = A;
  let squares = Math.abs(dot(G, H));
  for (let i = 0; i < n; i++) {
    squares += (data[i * (n + 1)] - 1) ** 2;
    for (let j = 0; j < i; j++) squares += 2 * Math.abs(data[i * n + j] * data[j * n + i]);
  }
  return Math.sqrt(squares / n);
}

function invert(M: Matrix, H: Matrix): Matrix | null {
  const factors = factorBalanced(M, H);
  const inverse = identity(M.rows);
  return factors && luSolveInto(inverse, factors, inverse);
}

/** The equation as it is, where there is nothing to gain or H gives no scale for some state. */
export function spreadPoles(form: StandardForm): StandardForm {
  const { A, G, H } = form;
  const distance = typicalDistance(form);
  if (!(distance < settings.spreadBelow) || diagonalOf(H).some((weight) => !(weight > 0))) return form;
  const a = 1 - SHARE_OF_DISTANCE * Math.max(distance, settings.leastSpread);
  const c = (1 - a) * (1 + a);
  const F = addIdentityInto(scale(-a, A));
  const inverseF = invert(copy(F), H);
  if (!inverseF) return form;
  const GF = multiplyTranspose(G, inverseF);
  const inverseS = invert(multiplyInto(F, GF, H, a * a, 1), H);
  if (!inverseS) return form;
  const FH = transposeMultiply(inverseF, H);
  return {
    G: symmetricProductInto(GF, 'AB', inverseS, GF, c),
    H: symmetricProductInto(FH, 'AB', FH, inverseS, c),
    A: addIdentityInto(scale(c / a, inverseS), -1 / a),
  };
}
