// Says why a half has no solution, by solving easier programs until one has: first without the caps or γ, then
// without the masks, then with fewer vertices.
import { diagonal, reciprocals, zeros } from '#linalg';
import { dualOf } from '#solvers/lmi';

import type { Failure, Interrupt } from '../../inner/inner-problem.js';
import { figure } from '../failures.js';
import type { HalfProblem } from '../half.types.js';
import { riccatiFailure } from '../riccati/route.js';
import { startDraft } from './draft.js';
import { cappedStates, minimizeAllowance } from './h2.js';
import { type Attempt, optimize } from './optimize.js';
import type { Sizes } from './sizes.js';

/** This close to a bound, the solver may stall on either side of it. */
const BOUNDARY = 1e-4;
/** A cap is named if it has this share of the largest part in the conflict. */
const NOTABLE_SHARE = 1e-3;

const NO_MASKS = { certificateMask: null, gainMask: null };

function hasCaps(problem: HalfProblem): boolean {
  return problem.effortCap !== null || cappedStates(problem).length > 0;
}

/** Whether one certificate and one gain with the masks stabilise every plant. */
function canStabilize(problem: HalfProblem, sizes: Sizes, interrupt: Interrupt): boolean {
  const weights = {
    Q: diagonal(reciprocals(sizes.states)),
    R: diagonal(reciprocals(sizes.inputs)),
    N: zeros(sizes.states.length, sizes.inputs.length),
    W: diagonal(sizes.states),
  };
  const plants = problem.plants.map((plant) => ({ ...plant, ...weights }));
  const plain = { gammaSquared: null, effortCap: null, varianceCap: null, gainPenalty: null };
  return optimize({ ...problem, ...plain, plants }, interrupt).optimum !== null;
}

function blameStructure(
  problem: HalfProblem,
  isFeasible: (changes: Partial<HalfProblem>) => boolean,
): Failure | null {
  const { side, plants, certificateMask, gainMask } = problem;
  if ((certificateMask || gainMask) && isFeasible(NO_MASKS)) {
    const masks = (['gainMask', 'certificateMask'] as const).filter((mask) => problem[mask]);
    const enough = masks.find((mask) => masks.length === 1 || isFeasible({ [mask]: null }));
    const target = plants.length > 1 ? 'every vertex' : 'the plant';
    const names = `inner.${side}.${masks.join(' and its ')}`;
    return {
      code: 'infeasible',
      message: `No gain can be proved to stabilise ${target} under ${names}. Allow more entries in ${enough ?? 'both'}.`,
    };
  }
  let count = 1;
  while (count < plants.length && isFeasible({ ...NO_MASKS, plants: plants.slice(0, count) })) count++;
  if (count === 1) return null;
  const others = count > 2 ? 'the base plant and the vertices before it' : 'the base plant';
  return {
    code: 'infeasible',
    message: `The polytope inner.${side}.vertices is too wide: no single gain and certificate stabilise vertex ${count - 1} together with ${others}. Move the vertices closer, or make them scenarios, which each get a gain of their own.`,
  };
}

function blameCaps(problem: HalfProblem, sizes: Sizes, interrupt: Interrupt): Failure | null {
  const { side, effortCap, varianceCap } = problem;
  const draft = startDraft(problem, { ...sizes, objective: 1 });
  minimizeAllowance(draft);
  const { status, primalObjective: factor, point } = draft.program.solve({ interrupt });
  if ((status !== 'solved' && status !== 'almost-solved') || factor < 1 - BOUNDARY) return null;
  const caps = cappedStates(problem).map((state, k) => ({
    name: `inner.${side}.varianceCap of state ${state + 1}`,
    cap: varianceCap![state]!,
    multiplier: dualOf(point, 'variance-cap').data[k],
  }));
  if (effortCap !== null) {
    caps.unshift({
      name: `inner.${side}.effortCap`,
      cap: effortCap,
      multiplier: dualOf(point, 'effort-cap').data[0],
    });
  }
  const largest = Math.max(...caps.map(({ cap, multiplier }) => cap * multiplier));
  const binding = caps.filter(({ cap, multiplier }) => cap * multiplier >= NOTABLE_SHARE * largest);
  const list = binding.map(({ name, cap }) => `${name} (${figure(cap)})`).join(' and ');
  const advice =
    caps.length === 1
      ? `Raise it above ${figure(factor * caps[0].cap)}.`
      : `Loosen ${binding.length > 1 ? 'them' : 'it'}: all the caps can be met at more than ${figure(factor)} times their values.`;
  const isBound = problem.certificateMask || problem.gainMask || problem.plants.length > 1;
  const subject = isBound ? 'Under the masks and vertices in force, no gain provably' : 'No stabilising gain';
  return { code: 'infeasible', message: `${subject} meets ${list}. ${advice}` };
}

function isGammaTooSmall(problem: HalfProblem, gammaSquared: number, interrupt: Interrupt): boolean {
  const { optimum } = optimize({ ...problem, gammaSquared: 'minimal', gainPenalty: null }, interrupt);
  return optimum !== null && gammaSquared < optimum.value * (1 + BOUNDARY);
}

/** The likeliest cause, without another solve. */
export function guessFailure(problem: HalfProblem, { solution, lqrFailure }: Attempt): Failure {
  const { side, gammaSquared } = problem;
  // A marginal mode makes no program infeasible.
  if (lqrFailure && !(lqrFailure.reason === 'marginal' && solution.status === 'infeasible')) {
    return riccatiFailure(side, lqrFailure);
  }
  if (solution.status !== 'infeasible') {
    return {
      code: 'numerical',
      message: `The semidefinite program of inner.${side} gave no stabilising gain to useful accuracy. Look for a mode on or near the unit circle that the weights or the noise hardly reach, and give it some of both.`,
    };
  }
  if (typeof gammaSquared === 'number') return gammaTooSmall(side, gammaSquared);
  return {
    code: 'infeasible',
    message: `No gain meets the caps, masks and vertices of inner.${side}. Loosen them.`,
  };
}

function gammaTooSmall(side: string, gammaSquared: number): Failure {
  return {
    code: 'gamma-too-small',
    message: `No gain achieves inner.${side}.gammaSquared = ${figure(gammaSquared)}.`,
  };
}

export function explainFailure(problem: HalfProblem, attempt: Attempt, interrupt: Interrupt): Failure {
  const { side, gammaSquared } = problem;
  const { sizes, solution } = attempt;
  const isFeasible = (changes: Partial<HalfProblem>): boolean =>
    canStabilize({ ...problem, ...changes }, sizes, interrupt);
  if (!isFeasible({})) return blameStructure(problem, isFeasible) ?? guessFailure(problem, attempt);
  if (typeof gammaSquared === 'number' && solution.status !== 'infeasible') {
    if (isGammaTooSmall(problem, gammaSquared, interrupt)) return gammaTooSmall(side, gammaSquared);
  }
  return (hasCaps(problem) ? blameCaps(problem, sizes, interrupt) : null) ?? guessFailure(problem, attempt);
}
