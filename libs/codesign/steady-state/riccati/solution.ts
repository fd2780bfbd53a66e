// What the Riccati route stores, and the duals and sensitivities that follow from it in closed form. The H2
// duals are those of the second appendix of Ramadan, Dinenis and Anitescu, "Control and Estimation Co-Design via
// Envelope-Theorem Gradients".
import {
  addScaled,
  congruence,
  fromBlocks,
  identity,
  type Matrix,
  multiply,
  multiplyTranspose,
  scale,
  symmetricProduct,
  transpose,
} from '#linalg';

import type { HalfDuals, HalfMultipliers, HalfSolution, Sensitivities } from '../half.types.js';

export interface RiccatiHalf extends HalfSolution {
  /** Under H-infinity, the game's X. */
  readonly P: Matrix;
  /** A + BK; under H-infinity, the loop with the worst disturbance in it. */
  readonly Ac: Matrix;
  /** Σ = Ac Σ Acᵀ + W */
  readonly Sigma: Matrix;
  /** The weight that K is optimal for: R + νI. */
  readonly R: Matrix;
  /** ν; null without an effort cap. */
  readonly effortMultiplier: number | null;
  readonly gammaSquared: number | null;
  readonly residuals: Readonly<Record<string, number>>;
}

/** The derivatives of tr(P Z) for a constant Z, where `Sigma` solves Σ = Ac Σ Acᵀ + Z. */
export function costSensitivities({ P, Ac, K }: RiccatiHalf, Sigma: Matrix): Omit<Sensitivities, 'W'> {
  const A = scale(2, multiply(P, Ac, Sigma));
  const cross = multiplyTranspose(Sigma, K);
  return { A, B: multiplyTranspose(A, K), Q: Sigma, R: symmetricProduct('AB', K, cross), N: scale(2, cross) };
}

export function sensitivitiesOf(half: RiccatiHalf): Sensitivities {
  const { P, Ac, Sigma, gammaSquared } = half;
  const W = gammaSquared === null ? P : addScaled(P, 1 / gammaSquared, congruence(multiply(P, Ac), Sigma));
  return { ...costSensitivities(half, Sigma), W };
}

/** [top; −bottom] core [top; −bottom]ᵀ. Complementarity forces each dual into this form. */
function lift(top: Matrix, bottom: Matrix, core: Matrix): Matrix {
  return congruence(fromBlocks([[top], [scale(-1, bottom)]]), core);
}

function multipliersOf({ P, Ac, K, R, Sigma, gammaSquared, effortMultiplier }: RiccatiHalf): HalfMultipliers {
  if (gammaSquared !== null) return { boundedReal: [lift(P, multiply(P, Ac), Sigma)] };
  return {
    lyapunov: [lift(identity(P.rows), transpose(Ac), P)],
    inputVariance: lift(identity(R.rows), transpose(K), R),
    effortCap: effortMultiplier ?? undefined,
  };
}

export function expandRiccati(half: RiccatiHalf): HalfDuals {
  return {
    multipliers: multipliersOf(half),
    sensitivities: [sensitivitiesOf(half)],
    residuals: half.residuals,
  };
}
