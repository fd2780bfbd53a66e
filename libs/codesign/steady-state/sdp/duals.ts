// Sensitivities and the paper's multipliers, from the multiplier D of each plant's constraint. At the optimum
// X = [I; K] Y [I; K]ᵀ, so with J the plant's closed loop the Lagrangian's derivatives are
//
//   both         ∂[A B] = 2 (the first n rows of D J) Y [I; K]ᵀ
//   H2           ∂H = share × X                       ∂W = D
//   H-infinity   ∂H = [I; K] Y JᵀDJ Y [I; K]ᵀ          ∂W = share × Y⁻¹ + D₁₁/γ²
//
// None of them differentiates a square root of H or W.
import {
  addScaled,
  block,
  cholesky,
  choleskyInverse,
  congruence,
  fromBlocks,
  identity,
  type Matrix,
  multiply,
  multiplyTranspose,
  scale,
  transpose,
  transposeCongruence,
} from '#linalg';
import { dualOf } from '#solvers/lmi';

import type { HalfDuals, HalfMultipliers, Sensitivities } from '../half.types.js';
import { type Optimum, stateAndInput } from './optimum.js';
import { dynamicsName } from './plants.js';

export function sensitivitiesOf({ Y, K, loops, shares, attenuation, point }: Optimum): Sensitivities[] {
  const { rows: m, cols: n } = K;
  const lift = stateAndInput(K);
  const liftedY = multiply(lift, Y);
  return loops.map((J, plant) => {
    const D = dualOf(point, dynamicsName(plant));
    const byDynamics = scale(2, multiplyTranspose(multiply(block(D, 0, 0, n, D.cols), J), liftedY));
    const byWeight =
      attenuation === null
        ? scale(shares[plant], congruence(lift, Y))
        : congruence(liftedY, transposeCongruence(J, D));
    const byNoise =
      attenuation === null
        ? D
        : addScaled(scale(attenuation, block(D, 0, 0, n, n)), shares[plant], choleskyInverse(cholesky(Y)!));
    return {
      A: block(byDynamics, 0, 0, n, n),
      B: block(byDynamics, 0, n, n, m),
      Q: block(byWeight, 0, 0, n, n),
      N: scale(2, block(byWeight, 0, n, n, m)),
      R: block(byWeight, n, n, m, m),
      W: byNoise,
    };
  });
}

/** [I; −Mᵀ] S [I, −M]: by complementarity, the multiplier of an LMI whose Schur complement has the multiplier S. */
function beforeSchurComplement(S: Matrix, M: Matrix): Matrix {
  return congruence(fromBlocks([[identity(M.rows)], [scale(-1, transpose(M))]]), S);
}

function multipliersOf(optimum: Optimum): HalfMultipliers {
  const { K, loops, point, inputWeight, effortMultiplier, varianceMultipliers } = optimum;
  const duals = loops.map((_, plant) => dualOf(point, dynamicsName(plant)));
  if (inputWeight) {
    return {
      lyapunov: loops.map((Ac, plant) => beforeSchurComplement(duals[plant], Ac)),
      inputVariance: beforeSchurComplement(inputWeight, K),
      ...(effortMultiplier !== null && { effortCap: effortMultiplier }),
      ...(varianceMultipliers && { varianceCap: varianceMultipliers }),
    };
  }
  return {
    boundedReal: loops.map((J, plant) => {
      const next = block(identity(J.rows), 0, 0, J.rows, K.cols);
      return transposeCongruence(fromBlocks([[scale(-1, J), next]]), duals[plant]);
    }),
  };
}

export function expandOptimum(optimum: Optimum): HalfDuals {
  return {
    multipliers: multipliersOf(optimum),
    sensitivities: sensitivitiesOf(optimum),
    residuals: { ...optimum.residuals },
  };
}
