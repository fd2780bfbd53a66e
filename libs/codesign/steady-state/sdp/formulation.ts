// The semidefinite program of one half, in the one matrix X = [Y, Lᵀ; L, Z] ⪰ 0. Its constraints are Schur complements
// of the paper's: a larger Z never helps, so Z = L Y⁻¹ Lᵀ loses nothing. They give the same Y, L and value from much
// smaller blocks.
import type { HalfProblem } from '../half.types.js';
import { type Draft, startDraft } from './draft.js';
import { synthesizeFixedGamma, synthesizeMinimalGamma } from './h-infinity.js';
import { synthesizeH2 } from './h2.js';
import { addPenalty } from './penalties.js';
import type { Synthesis } from './plants.js';
import type { Sizes } from './sizes.js';

export type Formulation = Draft & Synthesis;

export function formulate(problem: HalfProblem, sizes: Sizes): Formulation {
  const { gammaSquared } = problem;
  const draft = startDraft(problem, sizes);
  addPenalty(draft);
  if (gammaSquared === null) return { ...draft, ...synthesizeH2(draft) };
  if (gammaSquared === 'minimal') return { ...draft, ...synthesizeMinimalGamma(draft) };
  return { ...draft, ...synthesizeFixedGamma(draft, gammaSquared) };
}
