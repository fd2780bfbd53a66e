// The Riccati route: H2, H2 under an effort cap, and H-infinity at a fixed γ, for one plant without masks.
import {
  addIdentity,
  cholesky,
  dot,
  type Matrix,
  scale,
  semidefiniteFactor,
  transposeCongruence,
} from '#linalg';
import {
  type RiccatiFailure,
  type RiccatiOutcome,
  type RiccatiSolution,
  solveGame,
  solveRiccati,
} from '#solvers/riccati';

import type { InnerFailure, Interrupt } from '../../inner/inner-problem.js';
import { failure, figure } from '../failures.js';
import type {
  HalfProblem,
  HalfRequest,
  HalfSuccess,
  Plant,
  Route,
  Sensitivities,
  Side,
} from '../half.types.js';
import { auditRiccati } from './audit.js';
import { type CappedRegulator, solveWithEffortCap } from './effort-cap.js';
import { expandRiccati, type RiccatiHalf, sensitivitiesOf } from './solution.js';

/** A value whose estimated relative error is larger is not reported. */
const WORST_ACCURACY = 1e-4;
const WORST_RESIDUAL = 1e-9;
/** A value counts as zero once the rounding in its terms is this share of it. */
const ZERO_BELOW = 1e-10;
/** The worst disturbance grows as the inverse of I − EᵀXE/γ². Below this margin the duals lose half their digits. */
const LEAST_MARGIN = 1e-7;

/** What the solver can say unaided. `explainFailure` names the mode. */
export function riccatiFailure(side: Side, { reason }: Pick<RiccatiFailure, 'reason'>): InnerFailure {
  const control = side === 'control';
  switch (reason) {
    case 'unstabilized':
      return control
        ? failure(
            'not-stabilizable',
            'No stabilising gain exists to working precision: the inputs barely reach an unstable mode. Add or move an actuator.',
          )
        : failure(
            'not-detectable',
            'No stable filter exists to working precision: the sensors barely see an unstable mode. Add or move a sensor.',
          );
    case 'marginal':
      return failure(
        'marginal-mode',
        `The best ${control ? 'regulator' : 'filter'} leaves a pole on the unit circle, so no stabilising one is optimal. Make ${control ? 'weights.Q and weights.R' : 'noise.W and noise.V'} positive definite.`,
      );
    case 'gamma-too-small':
      return failure('gamma-too-small', `inner.${side}.gammaSquared is too small for this plant.`);
    case 'inaccurate':
      return failure(
        'numerical',
        `The ${side} Riccati equation is too ill-conditioned to solve in double precision. Use a longer step, or a realisation with less cancellation between its states.`,
      );
  }
}

/** How far the sum of Xᵢⱼ Yᵢⱼ moves when each entry of X is rounded. */
function roundingOfDot(X: Matrix, Y: Matrix): number {
  let sum = 0;
  for (let i = 0; i < X.data.length; i++) sum += Math.abs(X.data[i] * Y.data[i]);
  return Number.EPSILON * sum;
}

/**
 * To first order the value is off by tr(defect Σ), and rounding P hides some of the defect. A P that was found in
 * better states has instead the error of slightly different data, and that of a loop as slow as this one.
 */
function valueError(
  plant: Plant,
  { P, defect, loop, reconditioned }: RiccatiSolution,
  slopes: Sensitivities,
): number {
  if (!reconditioned) return Math.abs(dot(defect, slopes.Q)) + roundingOfDot(P, slopes.Q);
  const fromData = (['A', 'B', 'Q', 'R', 'N', 'W'] as const).reduce(
    (sum, name) => sum + roundingOfDot(plant[name], slopes[name]),
    0,
  );
  return P.rows * fromData + 2 ** loop.squarings * Number.EPSILON * dot(P, plant.W);
}

function finish(
  { side, plants: [plant], gammaSquared, effortCap }: HalfProblem,
  { regulator, covariance, multiplier }: Omit<CappedRegulator, 'status' | 'effort'>,
): HalfSuccess<RiccatiHalf> | InnerFailure {
  const { P, K, Ac } = regulator;
  const Sigma = covariance.value;
  const value = Math.max(0, dot(P, plant.W) - multiplier * (effortCap ?? 0));
  const solution: RiccatiHalf = {
    value,
    K,
    P,
    Ac,
    Sigma,
    R: multiplier > 0 ? addIdentity(plant.R, multiplier) : plant.R,
    effortMultiplier: effortCap === null ? null : multiplier,
    gammaSquared: typeof gammaSquared === 'number' ? gammaSquared : null,
    residuals: { riccati: regulator.residual, lyapunov: covariance.residual },
  };
  const sensitivities = sensitivitiesOf(solution);
  // A value that is zero by cancellation has no relative error, so it is measured against its terms.
  const size = Math.max(value, roundingOfDot(P, plant.W) / ZERO_BELOW);
  const accuracy =
    size > 0 ? Math.max(Number.EPSILON, valueError(plant, regulator, sensitivities) / size) : Number.EPSILON;
  if (!(accuracy <= WORST_ACCURACY && Number.isFinite(value) && covariance.residual <= WORST_RESIDUAL)) {
    return riccatiFailure(side, { reason: 'inaccurate' });
  }
  return {
    status: 'solved',
    value,
    sensitivities: [sensitivities],
    gradientKind: 'exact',
    accuracy,
    solution,
  };
}

function solveWithMargin(plant: Plant, gammaSquared: number, interrupt: Interrupt): RiccatiOutcome {
  const E = semidefiniteFactor(plant.W);
  const game = solveGame({ ...plant, E }, gammaSquared, { interrupt });
  const ceiling = (1 - LEAST_MARGIN) * gammaSquared;
  if (game.status === 'failed' || dot(game.P, plant.W) < ceiling) return game;
  return cholesky(addIdentity(scale(-1, transposeCongruence(E, game.P)), ceiling))
    ? game
    : { status: 'failed', reason: 'gamma-too-small' };
}

function solve(
  problem: HalfProblem,
  { interrupt, warmStart }: HalfRequest<RiccatiHalf>,
): HalfSuccess<RiccatiHalf> | InnerFailure {
  const {
    side,
    plants: [plant],
    gammaSquared,
    effortCap,
  } = problem;
  if (effortCap !== null) {
    const capped = solveWithEffortCap(plant, effortCap, warmStart?.effortMultiplier ?? 0, interrupt);
    if (capped.status === 'solved') return finish(problem, capped);
    if (capped.status === 'failed') return riccatiFailure(side, capped);
    return failure(
      'infeasible',
      `inner.control.effortCap is ${figure(effortCap)}, but the least effort that keeps this plant stable is about ${figure(capped.leastEffort)}. Raise the cap.`,
    );
  }
  const regulator =
    typeof gammaSquared === 'number'
      ? solveWithMargin(plant, gammaSquared, interrupt)
      : solveRiccati(plant, { interrupt });
  if (regulator.status === 'failed') return riccatiFailure(side, regulator);
  return finish(problem, { regulator, covariance: regulator.loop.covariance(plant.W), multiplier: 0 });
}

export const riccatiRoute: Route<RiccatiHalf> = { solve, audit: auditRiccati, expand: expandRiccati };
