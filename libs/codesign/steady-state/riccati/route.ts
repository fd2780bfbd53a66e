// The Riccati route: H2, H2 under an effort cap, and H-infinity at a fixed γ, for one plant without masks.
import { addIdentity, diagonal, diagonalOf, dot, type Matrix, semidefiniteFactor } from '#linalg';
import { type RiccatiFailure, type RiccatiSolution, solveGame, solveRiccati } from '#solvers/riccati';

import type { InnerFailure } from '../../inner/inner-problem.js';
import { failure, figure } from '../failures.js';
import type { HalfProblem, HalfRequest, HalfSuccess, Route, Side } from '../half.types.js';
import { auditRiccati } from './audit.js';
import { type CappedRegulator, solveWithEffortCap } from './effort-cap.js';
import { expandRiccati, type RiccatiHalf, sensitivitiesOf } from './solution.js';

/** A value whose estimated relative error is larger is not reported. */
const WORST_ACCURACY = 1e-4;
const WORST_RESIDUAL = 1e-9;
/** A value below this share of its terms counts as zero. */
const SMALLEST_SHARE = 1e-6;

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

/** To first order the value is off by tr(defect Σ), and rounding hides a defect as small as ε |P|. */
function errorBound({ P, defect }: RiccatiSolution, Sigma: Matrix): number {
  let hidden = 0;
  for (let i = 0; i < P.data.length; i++) hidden += Math.abs(P.data[i] * Sigma.data[i]);
  return Math.abs(dot(defect, Sigma)) + Number.EPSILON * hidden;
}

function finish(
  { side, plants: [plant], gammaSquared, effortCap }: HalfProblem,
  { regulator, covariance, multiplier }: Omit<CappedRegulator, 'status' | 'effort'>,
): HalfSuccess<RiccatiHalf> | InnerFailure {
  const { P, K, Ac } = regulator;
  const Sigma = covariance.value;
  const value = Math.max(0, dot(P, plant.W) - multiplier * (effortCap ?? 0));
  // A value that is zero by cancellation has no relative error, so it is measured against its terms.
  const size = Math.max(value, dot(diagonal(diagonalOf(P)), plant.W) * SMALLEST_SHARE);
  const accuracy = size > 0 ? Math.max(Number.EPSILON, errorBound(regulator, Sigma) / size) : Number.EPSILON;
  if (!(accuracy <= WORST_ACCURACY && Number.isFinite(value) && covariance.residual <= WORST_RESIDUAL)) {
    return riccatiFailure(side, { reason: 'inaccurate' });
  }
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
  return {
    status: 'solved',
    value,
    sensitivities: [sensitivitiesOf(solution)],
    gradientKind: 'exact',
    accuracy,
    solution,
  };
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
      ? solveGame({ ...plant, E: semidefiniteFactor(plant.W) }, gammaSquared, { interrupt })
      : solveRiccati(plant, { interrupt });
  if (regulator.status === 'failed') return riccatiFailure(side, regulator);
  return finish(problem, { regulator, covariance: regulator.loop.covariance(plant.W), multiplier: 0 });
}

export const riccatiRoute: Route<RiccatiHalf> = { solve, audit: auditRiccati, expand: expandRiccati };
