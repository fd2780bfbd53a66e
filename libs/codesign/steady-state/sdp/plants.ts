// What H2 and H-infinity have in common: one constraint and one cost for each plant.
import { add, block, fromBlocks, identity, type Matrix, scale, subtract, transpose, zeros } from '#linalg';
import { type Affine, blocks, congruent, difference, twoSided } from '#solvers/lmi';

import type { Plant } from '../half.types.js';
import type { Draft } from './draft.js';

export interface Synthesis {
  /** For each plant, what multiplies X in its constraint: [A B], and for H-infinity [Cz Dz] below it. */
  readonly maps: readonly Matrix[];
  /** The plants whose costs differ, which are the rows of the constraint `worst-cost` if there are several. */
  readonly costPlants: readonly number[];
  /** 1/γ², or null for H2. */
  readonly attenuation: Affine | null;
}

export const dynamicsName = (plant: number): string => `dynamics-${plant}`;

/** H = [Q N; Nᵀ R] */
export function stepWeight({ Q, N, R }: Plant): Matrix {
  return fromBlocks([
    [Q, N],
    [transpose(N), R],
  ]);
}

/**
 * E Y Eᵀ − G X Gᵀ, with E = [I; 0] and G = [Ga Gb]. Under fast sampling Ga is near E, and the two terms would cancel
 * in every Newton equation. So their part in Y is written as a difference of squares.
 */
export function decrease({ Y, L, Z }: Draft, G: Matrix): Affine {
  const { rows: m, cols: n } = L.constant;
  const E = fromBlocks([[identity(n)], [zeros(G.rows - n, n)]]);
  const [Ga, Gb] = [block(G, 0, 0, G.rows, n), block(G, 0, n, G.rows, m)];
  const inY = twoSided(scale(0.5, add(E, Ga)), Y, subtract(E, Ga));
  return difference(inY, twoSided(Gb, L, Ga), congruent(Gb, Z));
}

function isSame(first: Matrix, second: Matrix): boolean {
  return first.data.every((entry, k) => entry === second.data[k]);
}

/** Minimises the largest of the plants' costs, each a function of one matrix, and returns the plants that differ in it. */
export function minimizeWorst(
  { program, problem, sizes }: Draft,
  matrixOf: (plant: Plant) => Matrix,
  costOf: (M: Matrix, plant: number) => Affine,
): number[] {
  const matrices = problem.plants.map(matrixOf);
  const distinct = [...new Set(matrices.map((M) => matrices.findIndex((other) => isSame(M, other))))];
  const costs = distinct.map((plant) => costOf(matrices[plant], plant));
  const worst = costs.length === 1 ? costs[0] : program.scalar();
  program.addCost(worst);
  if (costs.length > 1) {
    const margins = blocks(costs.map((cost) => [difference(worst, cost)]));
    program.requireNonnegative('worst-cost', margins, new Float64Array(costs.length).fill(sizes.objective));
  }
  return distinct;
}
