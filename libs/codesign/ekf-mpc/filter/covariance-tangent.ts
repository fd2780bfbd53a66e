// First and second derivatives of a covariance update along one direction, in the symbols of that file.
// The linearised planning models need the first to roll out, and the second for their gradient.
import {
  add,
  addScaled,
  choleskySolve,
  type Matrix,
  multiply,
  multiplyInto,
  multiplyTranspose,
  scale,
  symmetrize,
  transposeMultiply,
  transposeMultiplyInto,
} from '#linalg';

import type { CovarianceUpdate } from './covariance-update.js';

export interface CovarianceDirection {
  readonly dSigma: Matrix;
  readonly dF: Matrix;
  readonly dH: Matrix;
}

/** A + A' */
function twiceSymmetric(A: Matrix): Matrix {
  return scale(2, symmetrize(A));
}

/** δP = δF Σ F' + F Σ δF' + F δΣ F', and δ(F Σ) on the way. */
function predictionTangent(
  { F, Sigma }: CovarianceUpdate,
  { dSigma, dF }: CovarianceDirection,
): [Matrix, Matrix] {
  const [byF, bySigma] = [multiply(dF, Sigma), multiply(F, dSigma)];
  return [symmetrize(multiplyTranspose(addScaled(bySigma, 2, byF), F)), add(byF, bySigma)];
}

/** δΣ⁺ = E δP E' − Ω δH Σ⁺ − Σ⁺ δH' Ω', given δP E' and δH Σ⁺. */
function posteriorTangent({ E, gain }: CovarianceUpdate, dPEt: Matrix, dHSigma: Matrix): Matrix {
  return symmetrize(transposeMultiplyInto(multiply(E, dPEt), gain, dHSigma, -2, 1));
}

export function covarianceTangent(update: CovarianceUpdate, direction: CovarianceDirection): Matrix {
  const [dP] = predictionTangent(update, direction);
  return posteriorTangent(update, multiplyTranspose(dP, update.E), multiply(direction.dH, update.posterior));
}

/**
 * The derivatives of tr(Λ δΣ⁺) by the update's data. Second derivatives commute, so these are the changes
 * along the direction of what `pullBack` gives, whose scratch must be that of the same Λ.
 */
export function pullBackTangent(
  update: CovarianceUpdate,
  direction: CovarianceDirection,
  Lambda: Matrix,
): Record<'Sigma' | 'F' | 'H' | 'W' | 'V', Matrix> {
  const { F, H, Sigma, L, gain, E, posterior } = update;
  const { predictedCostate, gainCostate } = update.scratch;
  const { dF, dH } = direction;
  const [dP, dFSigma] = predictionTangent(update, direction);
  const [dPEt, dHSigma] = [multiplyTranspose(dP, E), multiply(dH, posterior)];
  const dPosterior = posteriorTangent(update, dPEt, dHSigma);
  const dGain = choleskySolve(L, add(multiply(H, dPEt), dHSigma));
  multiplyInto(dGain, multiplyTranspose(gain, dH), gain, -1, 1);
  const dGainCostate = multiply(dGain, Lambda);
  // Λ δE = −(δΩ'Λ)' H − (Ω'Λ)' δH
  const LambdadE = transposeMultiplyInto(transposeMultiply(dGainCostate, H), gainCostate, dH, -1, -1);
  const W = twiceSymmetric(transposeMultiply(E, LambdadE));
  const WF = multiply(W, F);
  return {
    W,
    V: twiceSymmetric(multiplyTranspose(dGainCostate, gain)),
    H: multiplyInto(multiply(dGainCostate, posterior), gainCostate, dPosterior, -2, -2),
    F: multiplyInto(multiply(WF, Sigma), predictedCostate, dFSigma, 2, 2),
    Sigma: symmetrize(transposeMultiply(F, multiplyInto(WF, predictedCostate, dF, 2, 1))),
  };
}
