// The Riccati equation of the game in which a disturbance Ew earns the cost and pays γ²‖w‖²: Başar and Bernhard,
// "H∞-Optimal Control and Related Minimax Design Problems" (1995), chapter 3.
//
// X is accepted only if it is semidefinite, its worst-case loop is stable, and γ²I − EᵀXE is definite. Such an X
// exists exactly when some state feedback keeps the gain from w to the cost's root below γ.
import {
  add,
  addIdentity,
  cholesky,
  copy,
  diagonalOf,
  type Matrix,
  multiply,
  scale,
  solveLower,
  subtract,
  symmetricProduct,
  symmetricProductInto,
  transpose,
  transposeCongruence,
  transposeMultiplyInto,
} from '#linalg';
import { StableLoop } from '#solvers/lyapunov';

import { type Candidate, examine } from './candidate.js';
import { solveByDoubling } from './doubling.js';
import { isAcceptable, refine } from './newton.js';
import { isIllConditioned, recondition } from './recondition.js';
import { isMarginal, solveRiccati } from './regulator.js';
import {
  type RiccatiEquation,
  type RiccatiFailure,
  type RiccatiOptions,
  type RiccatiOutcome,
  type RiccatiSolution,
  settings,
} from './riccati.types.js';
import { spreadPoles } from './spread-poles.js';
import { toStandardForm } from './standard-form.js';

/** Doubling ends close to the solution, so a Newton iteration that needs more steps has none to find. */
const MAX_NEWTON_STEPS = 8;
/** The search for a feasible γ² goes up by this factor, at most this often. */
const WIDENING = 8;
const MAX_WIDENINGS = 60;

export interface Game extends RiccatiEquation {
  readonly E: Matrix;
}

interface GameCandidate extends Candidate {
  /** FᵀF = E (γ²I − EᵀXE)⁻¹ Eᵀ, so the worst disturbance adds FᵀF X x to the next state x. */
  readonly F: Matrix;
}

function examineGame(game: Game, gammaSquared: number, X: Matrix, lastGain?: Matrix): GameCandidate | null {
  const margin = cholesky(addIdentity(scale(-1, transposeCongruence(game.E, X)), gammaSquared));
  if (!margin) return null;
  const F = solveLower(margin, transpose(game.E));
  const FX = multiply(F, X);
  const next = symmetricProductInto(copy(X), 'AᵀB', FX, FX, 1, 1);
  const candidate = examine(game, X, next, lastGain);
  if (!candidate) return null;
  const worstLoop = transposeMultiplyInto(copy(candidate.Ac), F, multiply(FX, candidate.Ac), 1, 1);
  return { ...candidate, Ac: worstLoop, F };
}

function accept(
  game: Game,
  gammaSquared: number,
  X: Matrix,
  options: RiccatiOptions,
  K?: Matrix,
): RiccatiSolution | null {
  const examineAt = (P: Matrix, lastGain?: Matrix): Candidate | null =>
    examineGame(game, gammaSquared, P, lastGain);
  const solution = refine(examineAt(X, K), examineAt, options, MAX_NEWTON_STEPS);
  if (!solution || !isAcceptable(solution)) return null;
  // A solution is semidefinite exactly when the undisturbed loop is stable, which needs no tolerance.
  const semidefinite =
    cholesky(solution.P) ?? StableLoop.of(add(game.A, multiply(game.B, solution.K)), options.interrupt);
  return semidefinite && solution;
}

function solveDirectly(game: Game, gammaSquared: number, options: RiccatiOptions): RiccatiSolution | null {
  const form = toStandardForm(game);
  if (!form) return null;
  const G = symmetricProductInto(form.G, 'ABᵀ', game.E, game.E, -1 / gammaSquared, 1);
  const X = solveByDoubling(spreadPoles({ ...form, G }), options);
  return X && accept(game, gammaSquared, X, options);
}

/** Doubles on X − P, for the regulator's P. That equation has no singular weight and no unseen unstable mode. */
function solveFromRegulator(
  game: Game,
  gammaSquared: number,
  { P, K }: RiccatiSolution,
  options: RiccatiOptions,
): RiccatiSolution | null {
  const start = examineGame(game, gammaSquared, P, K);
  if (!start) return null;
  const { F, inputFactor, Ac, defect } = start;
  const inputs = transposeMultiplyInto(copy(game.B), F, multiply(F, P, game.B), 1, 1);
  const scaled = solveLower(inputFactor, transpose(inputs));
  const G = subtract(symmetricProduct('AᵀB', scaled, scaled), symmetricProduct('AᵀB', F, F));
  const rise = solveByDoubling({ A: Ac, G, H: defect }, options, P);
  return rise && accept(game, gammaSquared, add(P, rise), options, K);
}

/** The game at any γ², in states that suit it, and the way from a solution there back to the game's own. */
interface PreparedGame {
  readonly status: 'prepared';
  /** No γ² up to this is feasible: X is at least P, and γ² exceeds every eigenvalue of EᵀXE. */
  readonly lowerBound: number;
  solve(gammaSquared: number): RiccatiSolution | null;
  restore(gammaSquared: number, found: RiccatiSolution): RiccatiSolution | null;
}

function prepare(game: Game, options: RiccatiOptions): PreparedGame | RiccatiFailure {
  const rough = solveRiccati(game, options);
  if (rough.status === 'failed') return rough;
  const better = recondition(game, rough);
  const posed = better ? { ...better.equation, E: better.inputs(game.E) } : game;
  const regulator = better ? solveRiccati(posed, options) : rough;
  if (regulator.status === 'failed') return regulator;
  return {
    status: 'prepared',
    lowerBound: Math.max(0, ...diagonalOf(transposeCongruence(posed.E, regulator.P))),
    solve: (gammaSquared) => solveFromRegulator(posed, gammaSquared, regulator, options),
    restore: (gammaSquared, found) =>
      better ? better.restore(found, (X, K) => examineGame(game, gammaSquared, X, K), options) : found,
  };
}

/** The solution's `P` is X, and its `Ac` the loop under the worst disturbance. */
export function solveGame(game: Game, gammaSquared: number, options: RiccatiOptions): RiccatiOutcome {
  const direct = solveDirectly(game, gammaSquared, options);
  const usable = direct && !isMarginal(game, direct, options) ? direct : null;
  if (usable && !isIllConditioned(usable)) return usable;
  const prepared = prepare(game, options);
  if (prepared.status === 'failed') return prepared;
  const found = prepared.solve(gammaSquared);
  if (!found) return { status: 'failed', reason: 'gamma-too-small' };
  return prepared.restore(gammaSquared, found) ?? usable ?? { status: 'failed', reason: 'inaccurate' };
}

/** The least γ² at which the game has a solution, by bisection. It errs on the feasible side. */
export function smallestGammaSquared(
  game: Game,
  options: RiccatiOptions,
): { status: 'solved'; value: number } | RiccatiFailure {
  const prepared = prepare(game, options);
  if (prepared.status === 'failed') return prepared;
  const feasible = (level: number): boolean => prepared.solve(level) !== null;
  let low = prepared.lowerBound;
  if (low === 0) return { status: 'solved', value: 0 };
  let high = WIDENING * low;
  for (let k = 0; !feasible(high); k++) {
    if (k === MAX_WIDENINGS) return { status: 'failed', reason: 'inaccurate' };
    [low, high] = [high, WIDENING * high];
  }
  while (high - low > settings.gammaTolerance * high) {
    const middle = low * Math.sqrt(high / low);
    if (feasible(middle)) high = middle;
    else low = middle;
  }
  return { status: 'solved', value: high };
}
