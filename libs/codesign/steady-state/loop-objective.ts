// `objective: closed-loop`. The real LQG loop costs tr(PW) + tr(M Σe), with M = Kᵀ(R + BᵀPB)K. So the filter is
// solved with M in place of Q, and M's own dependence on the regulator is added to its sensitivities.
// The Riccati equation gives M = Q + AᵀPA − P, so tr(M Σe) = tr(Q Σe) + tr(P Z) with Z = AΣeAᵀ − Σe.
import {
  add,
  addScaled,
  boundProduct,
  congruence,
  diagonalRoots,
  type Matrix,
  maxAbs,
  multiply,
  subtract,
  sumBounds,
  transposeCongruence,
} from '#linalg';
import { StableLoop } from '#solvers/lyapunov';

import type { Interrupt } from '../inner/inner-problem.js';
import type { HalfProblem, Measurement, Plant } from './half.types.js';
import type { SystemSensitivities } from './plant-model.js';
import { lyapunovResidual, RESIDUAL_TOLERANCE } from './riccati/audit.js';
import { costSensitivities, type RiccatiHalf } from './riccati/solution.js';
import type { LoopCoupling, PerSide, SolvedHalf } from './solution.types.js';

type Halves = PerSide<SolvedHalf>;

/** The compiler allows this objective on the Riccati route only. */
function riccatiHalves({ control, estimation }: Halves): [regulator: RiccatiHalf, filter: RiccatiHalf] {
  return [control?.solution as RiccatiHalf, estimation?.solution as RiccatiHalf];
}

/** Kᵀ(R + BᵀPB)K: for a regulator, the cost of an error in its state; for a filter, the covariance of its correction. */
function gainWeight({ B, R }: Pick<Plant, 'B' | 'R'>, { P, K }: RiccatiHalf): Matrix {
  return transposeCongruence(K, add(R, transposeCongruence(B, P)));
}

/** The estimation problem, priced by what its error costs the regulator. */
export function priceByRegulator(
  estimation: HalfProblem,
  plant: Pick<Plant, 'B' | 'R'>,
  control: SolvedHalf,
): HalfProblem {
  return {
    ...estimation,
    plants: [{ ...estimation.plants[0], W: gainWeight(plant, control.solution as RiccatiHalf) }],
  };
}

/** `filterPlant` is the estimation half's, in control form. */
export function coupleHalves(
  A: Matrix,
  filterPlant: Plant,
  halves: Halves,
  interrupt: Interrupt,
): LoopCoupling {
  const [regulator, filter] = riccatiHalves(halves);
  // The regulator's solve has already shown, by these same steps, that its loop is stable.
  const loop = StableLoop.of(regulator.Ac, interrupt, regulator.P)!;
  const estimate = loop.covariance(gainWeight(filterPlant, filter)).value;
  return { A, shift: subtract(estimate, regulator.Sigma) };
}

/** What the estimation cost owes to the regulator's matrices, beyond the filter's own sensitivities. */
export function couplingSensitivities({ A, shift }: LoopCoupling, halves: Halves): SystemSensitivities {
  const [regulator, filter] = riccatiHalves(halves);
  const throughP = costSensitivities(regulator, shift);
  return { ...throughP, A: addScaled(throughP.A, 2, multiply(regulator.P, A, filter.P)) };
}

export function auditCoupling(A: Matrix, coupling: LoopCoupling, halves: Halves): Measurement[] {
  const [regulator, filter] = riccatiHalves(halves);
  const Z = subtract(congruence(A, filter.P), filter.P);
  const error = diagonalRoots(filter.P);
  const sizes = sumBounds(
    diagonalRoots(coupling.shift),
    diagonalRoots(regulator.Sigma),
    error,
    boundProduct(A, error),
  );
  return [
    {
      name: 'loop-covariance',
      value: lyapunovResidual(regulator.Ac, coupling.shift, Z, sizes),
      tolerance: RESIDUAL_TOLERANCE,
    },
    {
      name: 'loop-plant',
      value: maxAbs(subtract(coupling.A, A)) / (maxAbs(A) || 1),
      tolerance: RESIDUAL_TOLERANCE,
    },
  ];
}
