// With H = [Cz Dz]ᵀ [Cz Dz] and G = [A B; Cz Dz], for every plant:
//
//   minimise tr(Y⁻¹ W), or else γ²   subject to   [Y − W/γ², 0; 0, I] − G X Gᵀ ⪰ 0.
//
// Y is the inverse of the bounded-real lemma's storage matrix.
import {
  at,
  fromBlocks,
  fromFunction,
  identity,
  type Matrix,
  scale,
  semidefiniteFactor,
  transpose,
} from '#linalg';
import { type Affine, blocks, combination, constant, sum, symmetricBlocks, traceOf } from '#solvers/lmi';

import type { HalfProblem } from '../half.types.js';
import { certificateBlocks, type Draft } from './draft.js';
import { decrease, dynamicsName, minimizeWorst, stepWeight, type Synthesis } from './plants.js';

/** The gain of a minimal-γ design achieves γ² times one plus this. */
const GAMMA_MARGIN = 1e-3;

function requireBoundedReal(draft: Draft, attenuation: Affine): Matrix[] {
  const { program, problem, sizes } = draft;
  return problem.plants.map((data, plant) => {
    const outputs = transpose(semidefiniteFactor(stepWeight(data)));
    const G = fromBlocks([[fromBlocks([[data.A, data.B]])], [outputs]]);
    const room = blocks([
      [combination(attenuation, [scale(-1, data.W)]), null],
      [null, identity(outputs.rows)],
    ]);
    const rowSizes = [...sizes.states, ...new Float64Array(outputs.rows).fill(1)];
    program.requireSemidefinite(dynamicsName(plant), sum(decrease(draft, G), room), rowSizes);
    return G;
  });
}

/** tr(Y⁻¹W) as the least tr(T) with [T, Eᵀ; E, Y] ⪰ 0. Only the blocks of W that Y⁻¹ has count, so T has them too. */
function guaranteedCost({ program, problem, sizes, Y }: Draft, W: Matrix, plant: number): Affine {
  const parts = certificateBlocks(problem);
  const entry = (i: number, j: number): number => (parts.root(i) === parts.root(j) ? at(W, i, j) : 0);
  const E = semidefiniteFactor(fromFunction(W.rows, W.cols, entry));
  const firstRow = (column: number): number => sizes.states.findIndex((_, i) => at(E, i, column) !== 0);
  const partOf = Array.from({ length: E.cols }, (_, column) => parts.root(firstRow(column)));
  const T = program.symmetric(E.cols, (k, l) => partOf[k] === partOf[l]);
  const rowSizes = [...partOf.map(() => sizes.objective), ...sizes.states];
  program.requireSemidefinite(`guaranteed-cost-${plant}`, symmetricBlocks(T, E, Y), rowSizes);
  return traceOf(T);
}

export function synthesizeFixedGamma(draft: Draft, gammaSquared: number): Synthesis {
  const attenuation = constant(identity(1, 1 / gammaSquared));
  const maps = requireBoundedReal(draft, attenuation);
  const costOf = (W: Matrix, plant: number): Affine => guaranteedCost(draft, W, plant);
  return { maps, costPlants: minimizeWorst(draft, ({ W }) => W, costOf), attenuation };
}

/** The constraint is linear in 1/γ², which [γ², 1; 1, 1/γ²] ⪰ 0 ties to the cost. */
export function synthesizeMinimalGamma(draft: Draft): Synthesis {
  const { program, sizes } = draft;
  const [gammaSquared, attenuation] = [program.scalar(), program.scalar()];
  const tie = symmetricBlocks(gammaSquared, identity(1), attenuation);
  program.requireSemidefinite('gamma', tie, [sizes.objective, 1 / sizes.objective]);
  program.addCost(gammaSquared);
  return { maps: requireBoundedReal(draft, attenuation), costPlants: [], attenuation };
}

/** At the least γ many gains are optimal, and some are huge or barely stable. Just above it, one costs least. */
export function justAboveMinimum(problem: HalfProblem, attenuation: number): HalfProblem {
  return { ...problem, gammaSquared: (1 + GAMMA_MARGIN) / attenuation };
}
