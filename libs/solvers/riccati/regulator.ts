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
import { isAcceptable, refine } from './newton.js';
import { reachedPart } from './reach.js';
import { recondition, type Rough } from './recondition.js';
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

/** The regulator with identity weights, in units where those are reasonable. */
function stabilize(
  { A, B }: RiccatiEquation,
  options: RiccatiOptions,
): { K: Matrix; Ac: Matrix; loop: StableLoop } | null {
  const part = reachedPart(A, B);
  const [n, m] = [part.B.rows, part.B.cols];
  const toPart = fromFunction(n, A.rows, (i, j) => (part.reached[i] === j ? 1 / part.stateUnits[i] : 0));
  for (const weight of TRIAL_WEIGHTS) {
    const Q = identity(n, weight);
    const P = solveByDoubling({ A: part.A, G: multiplyTranspose(part.B, part.B), H: Q }, options);
    const scaled = P && examine({ A: part.A, B: part.B, Q, R: identity(m), N: zeros(n, m) }, P, P);
    if (!scaled) continue;
    const K = scaleRowsAndColumns(part.inputUnits, multiply(scaled.K, toPart), null);
    const Ac = add(A, multiply(B, K));
    const loop = StableLoop.of(Ac, options.interrupt, transposeCongruence(toPart, scaled.P));
    if (loop) return { K, Ac, loop };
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

interface Attempt {
  /** Null unless its loop is stable and its residual acceptable. */
  readonly solution: RiccatiSolution | null;
  /** The solution, or else the nearest thing to one; null if no gain was found to stabilise. */
  readonly rough: Rough | null;
}

function attempt(equation: RiccatiEquation, options: RiccatiOptions): Attempt {
  const form = toStandardForm(equation);
  const doubled = form && solveByDoubling(spreadPoles(form), options);
  const quick = doubled && refineFrom(equation, doubled, options);
  if (isAcceptable(quick)) return { solution: quick, rough: quick };
  const start = stabilize(equation, options);
  if (!start) return { solution: null, rough: quick };
  const P = start.loop.costToGo(stageCost(equation, start.K));
  const slow = refineFrom(equation, P, options, start.K);
  return {
    solution: isAcceptable(slow) ? slow : null,
    rough: slow ?? (doubled && examine(equation, doubled, doubled)) ?? { P, Ac: start.Ac },
  };
}

export function solveRiccati(equation: RiccatiEquation, options: RiccatiOptions): RiccatiOutcome {
  const first = attempt(equation, options);
  if (!first.rough) return { status: 'failed', reason: 'unstabilized' };
  const better = recondition(equation, first.rough);
  const second = better && attempt(better.equation, options).solution;
  const solution =
    (second && better.restore(second, (P, K) => examine(equation, P, P, K), options)) ?? first.solution;
  if (!solution) return { status: 'failed', reason: 'inaccurate' };
  return isMarginal(equation, solution, options) ? { status: 'failed', reason: 'marginal' } : solution;
}
