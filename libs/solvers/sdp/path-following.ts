// A primal-dual path-following method with Mehrotra's predictor and corrector, from an infeasible start. The rules for
// the target and the step are those of Toh, Todd and Tütüncü, "SDPT3: a MATLAB Software Package for Semidefinite
// Programming" (1999).
//
// It needs strictly feasible points on both sides to reach full accuracy. It stops when the residuals are within the
// tolerance near the central path, when an iterate proves that there is no solution, or when it no longer advances.
import { maxAbs, pow } from '#linalg';

import { Iterate, type Progress } from './iterate.js';
import { NewtonSystem } from './newton-system.js';
import type { PrimalDualPoint, SemidefiniteProgram } from './program.js';
import { largestResidual } from './residuals.js';
import type { SdpSettings } from './settings.js';
import type { StartingPoint } from './starting-point.js';

/** The last target is this share of the tolerance. Aiming lower would only worsen the conditioning. */
const LAST_TARGET = 0.4;
const MAX_CENTERING_STEPS = 3;
/** Of a step length: the predictor's only sets the target. */
const PRECISION = { predictor: 0.02, corrector: 0.002 };

export interface PathEnd {
  readonly reason: 'converged' | 'infeasible' | 'unbounded' | 'iteration-limit' | 'stalled';
  /** The certificate if there is one, or else the best point within the reduced tolerance, or else the last. */
  readonly point: PrimalDualPoint;
  /** Infinite if the path ended too early to tell. */
  readonly indecision: number;
  readonly iterations: number;
}

/** Counts the iterations since any measure of progress last fell by a fifth. */
class Patience {
  idle = 0;
  private readonly lowest: number[] = [];

  observe({ residuals, mu, infeasibilityError, unboundednessError }: Progress): void {
    this.idle++;
    [residuals.primal, residuals.dual, mu, infeasibilityError, unboundednessError].forEach((measure, k) => {
      if (!(measure < 0.8 * (this.lowest[k] ?? Infinity))) return;
      this.lowest[k] = measure;
      this.idle = 0;
    });
  }
}

function certificate(progress: Progress, tolerance: number): 'infeasible' | 'unbounded' | null {
  if (progress.infeasibilityError <= tolerance) return 'infeasible';
  return progress.unboundednessError <= tolerance ? 'unbounded' : null;
}

/** Mehrotra's rule: the further the predictor gets, the lower the target. */
function targetAfterPredictor(iterate: Iterate, mu: number): number {
  const { slack, dual } = iterate.longestSteps(1, PRECISION.predictor);
  const reduction =
    Math.max(
      0,
      iterate.sum((cone) => cone.gapAfter(slack, dual)),
    ) /
    (mu * iterate.degree);
  return mu * pow(reduction, Math.max(1, 3 * Math.min(slack, dual) ** 2));
}

/** A dual residual that would neither undo the progress made nor, times x, show in the gap. */
function harmlessDualResidual({ residuals, objectiveSize }: Progress, iterate: Iterate): number {
  const unseen = (Math.min(largestResidual(residuals), 1) * objectiveSize) / Math.max(1, maxAbs(iterate.x));
  return Math.max(0.1 * residuals.dual, 1e-3 * unseen);
}

export function followPath(
  program: SemidefiniteProgram,
  start: StartingPoint,
  settings: SdpSettings,
  interrupt: () => void,
): PathEnd {
  const iterate = new Iterate(program, start);
  const newton = new NewtonSystem(iterate, interrupt);
  const patience = new Patience();
  let best: { point?: PrimalDualPoint; error: number } = { error: Infinity };
  let [indecision, centeringSteps, lastStep] = [Infinity, 0, 0.5];

  for (let iterations = 0; ; iterations++) {
    interrupt();
    const progress = iterate.measure(settings.negligibleObjective);
    const { mu } = progress;
    const error = largestResidual(progress.residuals);
    const converged = error <= settings.tolerance;
    if (converged || error < Math.min(best.error, settings.reducedTolerance))
      best = { point: iterate.snapshot(), error };
    const end = (reason: PathEnd['reason'], point = best.point ?? iterate.snapshot()): PathEnd => ({
      reason,
      point,
      indecision,
      iterations,
    });

    // Indecision seen on the way may be an effect of being off the path, so it is looked at once more.
    const isDecided = indecision <= settings.indecision || centeringSteps > 0;
    if (converged && isDecided && iterate.deviation(mu) <= settings.centrality) return end('converged');
    if (centeringSteps === MAX_CENTERING_STEPS && best.error <= settings.tolerance) return end('converged');
    const proof = converged ? null : certificate(progress, settings.certificateTolerance);
    if (proof) return end(proof, iterate.snapshot());
    if (iterations === settings.maxIterations) return end('iteration-limit');

    const stall = (): PathEnd => {
      const weakProof = !best.point && certificate(progress, settings.reducedCertificateTolerance);
      return weakProof ? end(weakProof, iterate.snapshot()) : end('stalled');
    };
    patience.observe(progress);
    if (patience.idle >= settings.patience || !newton.linearize(progress)) return stall();

    newton.predict();
    const lastTarget = (LAST_TARGET * settings.tolerance * progress.objectiveSize) / iterate.degree;
    const target = converged ? mu : Math.min(mu, Math.max(targetAfterPredictor(iterate, mu), lastTarget));
    if (converged || target <= lastTarget) indecision = Math.sqrt(iterate.sum((cone) => cone.indecision()));
    if (converged) newton.center(target);
    if (best.error <= settings.tolerance) centeringSteps++;
    newton.correct(target);
    newton.refine(progress, harmlessDualResidual(progress, iterate));

    const lengths = iterate.advance(
      newton.dx,
      iterate.longestSteps(0.9 + 0.09 * lastStep, PRECISION.corrector),
    );
    if (!lengths) return stall();
    lastStep = Math.min(lengths.slack, lengths.dual);
  }
}
