// H2 control under a bound on tr(KΣKᵀ), by its one Lagrange multiplier: the regulator for R + νI.
//
// The effort falls as ν grows. Newton's method is applied to effort^(−1/2), which is nearly linear in ν, as for a
// trust region in Moré and Sorensen, "Computing a Trust Region Step" (1983), and is kept inside a bracket.
// It stops when the cap is met to rounding, or holds at ν = 0.
import {
  addIdentity,
  congruence,
  diagonalOf,
  type Matrix,
  multiply,
  solveLower,
  trace,
  transposeMultiply,
  transposeMultiplyInto,
  copy,
} from '#linalg';
import { type RiccatiFailure, type RiccatiSolution, solveRiccati } from '#solvers/riccati';

import type { Plant } from '../half.types.js';
import type { Interrupt } from '../../inner/inner-problem.js';

const MAX_STEPS = 80;
/** The cap counts as met within the first share of itself, or within the second once rounding stops progress. */
const TOLERANCE = 1e-12;
const NOISY_TOLERANCE = 1e-7;
/** ν grows by at most this factor in a step, and to at most this multiple of R + BᵀPB. */
const MAX_GROWTH = 1e3;
const MAX_MULTIPLE = 1e30;

export interface CappedRegulator {
  readonly status: 'solved';
  readonly regulator: RiccatiSolution;
  readonly covariance: { readonly value: Matrix; readonly residual: number };
  readonly multiplier: number;
  readonly effort: number;
}

export interface CapOutOfReach {
  readonly status: 'out-of-reach';
  readonly leastEffort: number;
}

function regulate(plant: Plant, multiplier: number, interrupt: Interrupt): CappedRegulator | RiccatiFailure {
  const regulator = solveRiccati({ ...plant, R: addIdentity(plant.R, multiplier) }, { interrupt });
  if (regulator.status === 'failed') return regulator;
  const covariance = regulator.loop.covariance(plant.W);
  return {
    status: 'solved',
    regulator,
    covariance,
    multiplier,
    effort: trace(congruence(regulator.K, covariance.value)),
  };
}

/** The effort's slope is −2 tr(S⁻¹ M Σ Mᵀ), with S = R + νI + BᵀPB and M = K + Bᵀ (dP/dν) Ac. */
function newtonStep(
  { B }: Plant,
  cap: number,
  { regulator, covariance, multiplier, effort }: CappedRegulator,
): number {
  const { K, Ac, loop, inputFactor } = regulator;
  const M = transposeMultiplyInto(copy(K), B, multiply(loop.costToGo(transposeMultiply(K, K)), Ac), 1, 1);
  const halfSlope = trace(congruence(solveLower(inputFactor, M), covariance.value));
  return multiplier + (effort * (Math.sqrt(effort / cap) - 1)) / halfSlope;
}

export function solveWithEffortCap(
  plant: Plant,
  cap: number,
  guess: number,
  interrupt: Interrupt,
): CappedRegulator | CapOutOfReach | RiccatiFailure {
  let current = regulate(plant, guess, interrupt);
  if (current.status === 'failed') return guess > 0 ? solveWithEffortCap(plant, cap, 0, interrupt) : current;
  const unit = Math.max(...diagonalOf(current.regulator.inputFactor)) ** 2;
  /** The largest ν known to exceed the cap, if any is, and the smallest known to keep it. */
  let low: number | null = null;
  let high = Infinity;

  for (let step = 0, lastMiss = Infinity; step < MAX_STEPS; step++) {
    const { multiplier, effort }: CappedRegulator = current;
    const miss = Math.abs(effort - cap) / cap;
    if (multiplier === 0 && effort <= cap) return current;
    if (miss <= TOLERANCE || (miss <= NOISY_TOLERANCE && miss > lastMiss / 2)) return current;
    lastMiss = miss;
    if (effort > cap) low = multiplier;
    else high = multiplier;
    if (high === Infinity && multiplier > MAX_MULTIPLE * unit)
      return { status: 'out-of-reach', leastEffort: effort };

    const ceiling = Math.min(high, MAX_GROWTH * (multiplier + unit));
    let next = newtonStep(plant, cap, current);
    if (!(next > (low ?? 0) && next < ceiling)) {
      if (high === Infinity) next = ceiling;
      else if (low === null) next = 0;
      else next = Math.sqrt(Math.max(low, high / MAX_GROWTH ** 2)) * Math.sqrt(high);
    }
    current = regulate(plant, next, interrupt);
    // A large enough ν leaves a pole too near the unit circle to resolve.
    if (current.status === 'failed')
      return high === Infinity ? { status: 'out-of-reach', leastEffort: effort } : current;
  }
  return { status: 'failed', reason: 'inaccurate' };
}
