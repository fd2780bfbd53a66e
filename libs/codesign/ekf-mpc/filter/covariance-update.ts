// The Kalman filter's covariance over one step, and its adjoint:
//   P = F Σ F' + W,   Ω = P H' (H P H' + V)⁻¹,   E = I − Ω H,   Σ⁺ = E P.
// Ω minimises Σ⁺, so derivatives pass through it as if it were constant.
import {
  choleskyInto,
  choleskySolveInto,
  type Matrix,
  multiplyInto,
  symmetricProductInto,
  transposeMultiplyInto,
  zeros,
} from '#linalg';

/** A variance that a measurement shrinks below this share has lost digits to the subtraction. */
const CANCELLATION = 1e-4;

/** Scratch that all the steps of one plan share. */
export class UpdateScratch {
  readonly P: Matrix;
  readonly HP: Matrix;
  readonly square: Matrix;
  /** Left by `pullBack`: the costate of P, which is the derivative by W, and Ω'Λ. */
  readonly predictedCostate: Matrix;
  readonly gainCostate: Matrix;

  constructor(n: number, p: number) {
    [this.P, this.square, this.predictedCostate] = [zeros(n), zeros(n), zeros(n)];
    [this.HP, this.gainCostate] = [zeros(p, n), zeros(p, n)];
  }
}

export class CovarianceUpdate {
  /** The caller fills these three before `run`. */
  readonly F: Matrix;
  readonly H: Matrix;
  readonly Sigma: Matrix;
  /** The Cholesky factor of the innovation's covariance. */
  readonly L: Matrix;
  /** Ω' */
  readonly gain: Matrix;
  readonly E: Matrix;
  readonly posterior: Matrix;

  constructor(
    n: number,
    p: number,
    readonly scratch: UpdateScratch,
  ) {
    [this.F, this.Sigma, this.E, this.posterior] = [zeros(n), zeros(n), zeros(n), zeros(n)];
    [this.H, this.gain, this.L] = [zeros(p, n), zeros(p, n), zeros(p)];
  }

  /** False if the innovation's covariance is singular. */
  run(W: Matrix, V: Matrix): boolean {
    const { F, H, L, gain, E, posterior } = this;
    const { P, HP, square } = this.scratch;
    const n = F.rows;
    P.data.set(W.data);
    symmetricProductInto(P, 'ABᵀ', multiplyInto(square, F, this.Sigma), F, 1, 1);
    L.data.set(V.data);
    if (!choleskyInto(L, symmetricProductInto(L, 'ABᵀ', multiplyInto(HP, H, P), H, 1, 1))) return false;
    choleskySolveInto(gain, L, HP);
    transposeMultiplyInto(E, gain, H, -1);
    symmetricProductInto(posterior, 'AB', addIdentityInPlace(E), P);
    for (let at = 0; at < n * n; at += n + 1) {
      if (posterior.data[at] >= CANCELLATION * P.data[at]) continue;
      // Joseph's form is a sum of two semidefinite terms.
      symmetricProductInto(posterior, 'ABᵀ', multiplyInto(square, E, P), E);
      symmetricProductInto(posterior, 'AᵀB', gain, multiplyInto(HP, V, gain), 1, 1);
      break;
    }
    return true;
  }

  /** Writes the derivatives of tr(Λ Σ⁺) by Σ, and by F and H where they are wanted. */
  pullBack(Lambda: Matrix, bySigma: Matrix, byF: Matrix | null, byH: Matrix | null): void {
    const { F, E } = this;
    const { square, predictedCostate, gainCostate } = this.scratch;
    symmetricProductInto(predictedCostate, 'AᵀB', E, multiplyInto(square, Lambda, E));
    symmetricProductInto(bySigma, 'AᵀB', F, multiplyInto(square, predictedCostate, F));
    if (byF) multiplyInto(byF, square, this.Sigma, 2);
    if (byH) multiplyInto(byH, multiplyInto(gainCostate, this.gain, Lambda), this.posterior, -2);
  }
}

function addIdentityInPlace(A: Matrix): Matrix {
  for (let at = 0; at < A.data.length; at += A.rows + 1) A.data[at] += 1;
  return A;
}
