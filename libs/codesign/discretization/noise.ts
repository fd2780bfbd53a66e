// The covariance that white noise of density W leaves after one step: the integral of e^(At) W e^(Aᵀt).
// Van Loan, "Computing Integrals Involving the Matrix Exponential" (1978), gives it from one exponential that
// holds e^(−At), which overflows on a stiff plant. So that formula covers only a short part of the step, and
// the rest is reached by doubling: S(2t) = S(t) + e^(At) S(t) e^(Aᵀt).
import {
  add,
  balance,
  block,
  congruence,
  exponential,
  fromBlocks,
  infinityNorm,
  type Matrix,
  maxAbs,
  multiply,
  multiplyTranspose,
  multiplyTransposeInto,
  nearestPowerOfTwo,
  scale,
  subtract,
  symmetrize,
  transpose,
  transposeCongruence,
  transposeMultiply,
  transposeMultiplyInto,
  zeros,
} from '#linalg';

import type { Discretization } from './dynamics.js';

export interface DiscreteNoise {
  readonly W: Matrix;
  /** Turns a derivative by the step's covariance into derivatives by the continuous A and the density W. */
  pullBack(sensitivity: Matrix): { A: Matrix; W: Matrix };
}

/** Enough for any finite A, and a bound on the loop for any other. */
const MAX_DOUBLINGS = 1100;

function vanLoan(A: Matrix, W: Matrix, dt: number): DiscreteNoise {
  const n = A.rows;
  const speed = infinityNorm(balance(A).balanced) * dt;
  const doublings = Math.min(MAX_DOUBLINGS, Math.max(0, Math.ceil(Math.log2(speed))));
  const short = dt * 2 ** -doublings;
  // The integral is linear in W, so W's size is kept out of the exponential.
  const unit = nearestPowerOfTwo(maxAbs(W) * short || 1);
  const generator = exponential(
    fromBlocks([
      [scale(short, A), scale(short / unit, W)],
      [null, scale(-short, transpose(A))],
    ]),
  );
  const coupling = scale(unit, block(generator.value, 0, n, n, n));
  const transitions = [block(generator.value, 0, 0, n, n)];
  const integrals = [symmetrize(multiplyTranspose(coupling, transitions[0]))];
  for (let k = 0; k < doublings; k++) {
    integrals.push(add(integrals[k], congruence(transitions[k], integrals[k])));
    transitions.push(multiply(transitions[k], transitions[k]));
  }

  function pullBack(sensitivity: Matrix): { A: Matrix; W: Matrix } {
    let byIntegral = symmetrize(sensitivity);
    let byTransition = zeros(n);
    for (let k = integrals.length - 2; k >= 0; k--) {
      const F = transitions[k];
      const earlier = scale(2, multiply(byIntegral, F, integrals[k]));
      multiplyTransposeInto(earlier, byTransition, F, 1, 1);
      byTransition = transposeMultiplyInto(earlier, F, byTransition, 1, 1);
      byIntegral = add(byIntegral, transposeCongruence(F, byIntegral));
    }
    const byGenerator = generator.pullBack(
      fromBlocks([
        [
          add(byTransition, transposeMultiply(byIntegral, coupling)),
          scale(unit, multiply(byIntegral, transitions[0])),
        ],
        [zeros(n), null],
      ]),
    );
    return {
      A: scale(short, subtract(block(byGenerator, 0, 0, n, n), transpose(block(byGenerator, n, n, n, n)))),
      W: scale(short / unit, symmetrize(block(byGenerator, 0, n, n, n))),
    };
  }

  return { W: integrals[integrals.length - 1], pullBack };
}

/** From a spectral density: Van Loan's integral under `zoh`, else W dt. `method` is null for a discrete plant. */
export function discretizeNoise(
  A: Matrix,
  W: Matrix,
  dt: number,
  method: Discretization | null,
): DiscreteNoise {
  if (method === 'zoh') return vanLoan(A, W, dt);
  return { W: scale(dt, W), pullBack: (sensitivity) => ({ A: zeros(A.rows), W: scale(dt, sensitivity) }) };
}
