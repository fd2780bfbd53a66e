// The stabilising solution of the discrete algebraic Riccati equation.
//
// Doubling nearly always gives it at once. Where it cannot, because R is singular or Q does not see an unstable
// mode, Newton's method starts from any stabilising gain. Nothing is returned without a stable loop and a small
// residual.
import {
  add,
  identity,
  type Matrix,
  multiply,
  multiplyTranspose,
  scaleRowsAndColumns,
  spectralRadius,
  transposeCongruence,
  zeros,
  fromFunction,
} from '#linalg';
import { StableLoop } from '#solvers/lyapunov';

import { examine, stageCost } from './candidate.js';
import { solveByDoubling } from './doubling.js';
import { findMarginalMode } from './hidden-modes.js';
import { refine } from './newton.js';
import { reachedPart } from './reach.js';
import {
  type RiccatiEquation,
  type RiccatiOptions,
  type RiccatiOutcome,
  type RiccatiSolution,
  settings,
} from './riccati.types.js';
import { spreadPoles } from './spread-poles.js';
import { definiteFactor, toStandardForm } from './standard-form.js';

/** The weights on the state that are tried, in turn, for a first stabilising gain. */
const TRIAL_WEIGHTS = [1, 1e-6, 1e-12];

function refineFrom(
  equation: RiccatiEquation,
  P: Matrix,
  options: RiccatiOptions,
  K?: Matrix,
): RiccatiSolution | null {
  return refine(
    examine(equation, P, P, K),
    (next, lastGain) => examine(equation, next, next, lastGain),
    options,
  );
}

/**
 * A transient loop turns the rounding in a residual into a much larger error in P. The cost of its gain, summed
 * directly, has no such error, and is off from the optimum only by the square of the gain's.
 */
function polish(
  equation: RiccatiEquation,
  solution: RiccatiSolution,
  { interrupt }: RiccatiOptions,
): RiccatiSolution {
  const P = solution.loop.costToGo(stageCost(equation, solution.K));
  const candidate = examine(equation, P, P, solution.K);
  const loop =
    candidate && candidate.residual <= settings.acceptBelow && StableLoop.of(candidate.Ac, interrupt, P);
  return loop ? { status: 'solved', ...candidate, loop, polished: true } : solution;
}

/** The regulator with identity weights, in units where those are reasonable. */
function stabilize(
  { A, B }: RiccatiEquation,
  options: RiccatiOptions,
): { K: Matrix; loop: StableLoop } | null {
  const part = reachedPart(A, B);
  const [n, m] = [part.B.rows, part.B.cols];
  const toPart = fromFunction(n, A.rows, (i, j) => (part.reached[i] === j ? 1 / part.stateUnits[i] : 0));
  for (const weight of TRIAL_WEIGHTS) {
    const Q = identity(n, weight);
    const P = solveByDoubling({ A: part.A, G: multiplyTranspose(part.B, part.B), H: Q }, options);
    const scaled = P && examine({ A: part.A, B: part.B, Q, R: identity(m), N: zeros(n, m) }, P, P);
    if (!scaled) continue;
    const K = scaleRowsAndColumns(part.inputUnits, multiply(scaled.K, toPart), null);
    const loop = StableLoop.of(
      add(A, multiply(B, K)),
      options.interrupt,
      transposeCongruence(toPart, scaled.P),
    );
    if (loop) return { K, loop };
  }
  return null;
}

/** Newton's method creeps toward a marginal loop from inside, so one more step moves its slowest pole. */
function isCreeping(equation: RiccatiEquation, { P, K, Ac, loop, defect }: RiccatiSolution): boolean {
  const refined = add(P, loop.costToGo(defect));
  const next = examine(equation, refined, refined, K);
  const margin = 1 - spectralRadius(Ac);
  return !next || !(Math.abs(1 - spectralRadius(next.Ac) - margin) <= settings.marginalDrift * margin);
}

/** Whether a solution owes the stability of its loop to rounding, or to an iteration that stopped short. */
export function isMarginal(
  equation: RiccatiEquation,
  solution: RiccatiSolution,
  options: RiccatiOptions,
): boolean {
  if (solution.loop.squarings < settings.slowSquarings) return false;
  if (!definiteFactor(equation.R)) return isCreeping(equation, solution);
  return findMarginalMode(equation, options, settings.hiddenBelow) !== null;
}

export function solveRiccati(equation: RiccatiEquation, options: RiccatiOptions): RiccatiOutcome {
  const form = toStandardForm(equation);
  const doubled = form && solveByDoubling(spreadPoles(form), options);
  let solution = doubled && refineFrom(equation, doubled, options);
  if (!solution || solution.residual > settings.acceptBelow) {
    const start = stabilize(equation, options);
    if (!start) return { status: 'failed', reason: 'unstabilized' };
    solution = refineFrom(equation, start.loop.costToGo(stageCost(equation, start.K)), options, start.K);
  }
  for (let pass = 0; pass < settings.polishingPasses && solution?.loop.isTransient; pass++) {
    solution = polish(equation, solution, options);
  }
  if (solution && isMarginal(equation, solution, options)) return { status: 'failed', reason: 'marginal' };
  return solution && solution.residual <= settings.acceptBelow
    ? solution
    : { status: 'failed', reason: 'inaccurate' };
}
