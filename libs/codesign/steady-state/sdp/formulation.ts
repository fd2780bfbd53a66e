// The semidefinite program of one half. With X = [Y, Lᵀ; L, Z] ⪰ 0, F = [A B] and H = [Q N; Nᵀ R] = CᵀC:
//
//   H2           minimise ⟨H, X⟩       subject to   Y − W − F X Fᵀ ⪰ 0
//   H-infinity   minimise tr(Y⁻¹ W)    subject to   [Y − W/γ², 0; 0, I] − [F; C] X [F; C]ᵀ ⪰ 0
//
// for every plant, and with the largest of the plants' costs. These are Schur complements of the paper's LMIs: a
// larger Z never helps, so Z = L Y⁻¹ Lᵀ loses nothing. They have the same Y, L and value, in much smaller blocks.
import { add, at, block, columnVector, fromBlocks, fromFunction, identity, type Matrix } from '#linalg';
import { scale, semidefiniteFactor, subtract, transpose } from '#linalg';
import { type Affine, blocks, combination, congruent, constant, difference, entriesOf } from '#solvers/lmi';
import { inner, LmiProgram, scaled, sum, symmetricBlocks, traceOf, twoSided } from '#solvers/lmi';

import type { HalfProblem, Plant } from '../half.types.js';
import { addPenalty } from './penalties.js';
import type { Sizes } from './sizes.js';
import { certificateBlocks, declareVariables, type Variables } from './variables.js';

export interface Formulation extends Variables {
  readonly program: LmiProgram;
  /** For each plant, what multiplies X in its constraint: F, or [F; C]. */
  readonly maps: readonly Matrix[];
  /** The plants whose costs differ, which are the rows of the constraint `worst-cost` if there are several. */
  readonly costPlants: readonly number[];
  /** 1/γ², which is 0 for H2. */
  readonly attenuation: Affine;
}

/** The gain of a minimal-γ design achieves γ² times one plus this. */
const GAMMA_MARGIN = 1e-3;

export const dynamicsName = (plant: number): string => `dynamics-${plant}`;

function stepWeight({ Q, N, R }: Plant): Matrix {
  return fromBlocks([
    [Q, N],
    [transpose(N), R],
  ]);
}

export function cappedStates({ varianceCap }: Pick<HalfProblem, 'varianceCap'>): number[] {
  return (varianceCap ?? []).flatMap((cap, state) => (cap === null ? [] : [state]));
}

/** Minimises the largest of the plants' costs, each a function of one matrix. Plants often share it. */
function minimizeWorst(
  program: LmiProgram,
  matrices: readonly Matrix[],
  costOf: (M: Matrix, plant: number) => Affine,
  size: number,
): number[] {
  const isSame = (first: Matrix, second: Matrix): boolean =>
    first.data.every((entry, k) => entry === second.data[k]);
  const distinct = matrices.flatMap((M, plant) =>
    matrices.findIndex((N) => isSame(M, N)) === plant ? [plant] : [],
  );
  const costs = distinct.map((plant) => costOf(matrices[plant], plant));
  const worst = costs.length === 1 ? costs[0] : program.scalar();
  program.addCost(worst);
  if (costs.length > 1) {
    const margins = blocks(costs.map((cost) => [difference(worst, cost)]));
    program.requireNonnegative(
      'worst-cost',
      margins,
      costs.map(() => size),
    );
  }
  return distinct;
}

/**
 * E Y Eᵀ − G X Gᵀ, with E = [I; 0] and G = [Ga Gb]. Under fast sampling Ga is near E, and the two terms would cancel
 * in every Newton equation. So their part in Y is written as a difference of squares.
 */
function decrease(G: Matrix, { Y, L, Z }: Variables): Affine {
  const { rows: m, cols: n } = L.constant;
  const E = block(identity(G.rows), 0, 0, G.rows, n);
  const [Ga, Gb] = [block(G, 0, 0, G.rows, n), block(G, 0, n, G.rows, m)];
  return difference(
    twoSided(scale(0.5, add(E, Ga)), Y, subtract(E, Ga)),
    twoSided(Gb, L, Ga),
    congruent(Gb, Z),
  );
}

function requireCovariance(
  program: LmiProgram,
  { plants }: HalfProblem,
  variables: Variables,
  sizes: Sizes,
): Matrix[] {
  return plants.map(({ A, B, W }, plant) => {
    const F = fromBlocks([[A, B]]);
    program.requireSemidefinite(dynamicsName(plant), difference(decrease(F, variables), W), sizes.states);
    return F;
  });
}

/** Every cap is multiplied by the scalar `allowance`. */
function requireCaps(
  program: LmiProgram,
  problem: HalfProblem,
  { Y, Z }: Variables,
  allowance: Affine,
): void {
  const { effortCap, varianceCap } = problem;
  if (effortCap !== null) {
    program.requireNonnegative('effort-cap', difference(scaled(effortCap, allowance), traceOf(Z)), [
      effortCap,
    ]);
  }
  const states = cappedStates(problem);
  if (states.length > 0) {
    const caps = states.map((state) => varianceCap![state]!);
    const variances = entriesOf(
      Y,
      states.map((state) => [state, state]),
    );
    program.requireNonnegative(
      'variance-cap',
      difference(combination(allowance, [columnVector(caps)]), variances),
      caps,
    );
  }
}

function requireBoundedReal(
  program: LmiProgram,
  { plants }: HalfProblem,
  variables: Variables,
  sizes: Sizes,
  attenuation: Affine,
): Matrix[] {
  return plants.map((data, plant) => {
    const C = transpose(semidefiniteFactor(stepWeight(data)));
    const G = fromBlocks([[fromBlocks([[data.A, data.B]])], [C]]);
    const room = blocks([
      [combination(attenuation, [scale(-1, data.W)]), null],
      [null, identity(C.rows)],
    ]);
    const rowSizes = [...sizes.states, ...new Float64Array(C.rows).fill(1)];
    program.requireSemidefinite(dynamicsName(plant), sum(decrease(G, variables), room), rowSizes);
    return G;
  });
}

/** tr(Y⁻¹W) as the least tr(T) with [T, Eᵀ; E, Y] ⪰ 0. Only the blocks of W that Y⁻¹ has count, so T has them too. */
function guaranteedCost(
  program: LmiProgram,
  problem: HalfProblem,
  Y: Affine,
  sizes: Sizes,
  plant: number,
): Affine {
  const { W } = problem.plants[plant];
  const parts = certificateBlocks(problem);
  const E = semidefiniteFactor(
    fromFunction(W.rows, W.cols, (i, j) => (parts.root(i) === parts.root(j) ? at(W, i, j) : 0)),
  );
  const partOf = Array.from({ length: E.cols }, (_, k) =>
    parts.root(sizes.states.findIndex((_, i) => at(E, i, k) !== 0)),
  );
  const T = program.symmetric(E.cols, (k, l) => partOf[k] === partOf[l]);
  const rowSizes = [...partOf.map(() => sizes.objective), ...sizes.states];
  program.requireSemidefinite(`guaranteed-cost-${plant}`, symmetricBlocks(T, E, Y), rowSizes);
  return traceOf(T);
}

/** 1/γ² for a γ² that is minimised, with [γ², 1; 1, 1/γ²] ⪰ 0. */
function minimizeGamma(program: LmiProgram, { objective }: Sizes): Affine {
  const [gammaSquared, attenuation] = [program.scalar(), program.scalar()];
  program.requireSemidefinite('gamma', symmetricBlocks(gammaSquared, identity(1), attenuation), [
    objective,
    1 / objective,
  ]);
  program.addCost(gammaSquared);
  return attenuation;
}

export function formulate(problem: HalfProblem, sizes: Sizes): Formulation {
  const { plants, gammaSquared } = problem;
  const program = new LmiProgram(sizes.objective);
  const variables = declareVariables(program, problem, sizes);
  addPenalty(program, problem, variables, sizes);

  if (gammaSquared === null) {
    const costPlants = minimizeWorst(
      program,
      plants.map(stepWeight),
      (H) => inner(H, variables.X),
      sizes.objective,
    );
    const maps = requireCovariance(program, problem, variables, sizes);
    requireCaps(program, problem, variables, constant(identity(1)));
    return { ...variables, program, maps, costPlants, attenuation: constant(identity(1, 0)) };
  }
  const isMinimal = gammaSquared === 'minimal';
  const attenuation = isMinimal ? minimizeGamma(program, sizes) : constant(identity(1, 1 / gammaSquared));
  const maps = requireBoundedReal(program, problem, variables, sizes, attenuation);
  const costOf = (_: Matrix, plant: number): Affine =>
    guaranteedCost(program, problem, variables.Y, sizes, plant);
  const costPlants = isMinimal
    ? []
    : minimizeWorst(
        program,
        plants.map(({ W }) => W),
        costOf,
        sizes.objective,
      );
  return { ...variables, program, maps, costPlants, attenuation };
}

/** For H2: the least factor by which the caps must grow together for some gain to meet them. */
export function formulateAllowance(problem: HalfProblem, sizes: Sizes): LmiProgram {
  const program = new LmiProgram(1);
  const variables = declareVariables(program, problem, sizes);
  const allowance = program.scalar();
  program.addCost(allowance);
  requireCovariance(program, problem, variables, sizes);
  requireCaps(program, problem, variables, allowance);
  return program;
}

/** At the least γ many gains are optimal, and some are huge or barely stable. Just above it, one costs least. */
export function justAboveMinimum(
  problem: HalfProblem,
  { attenuation }: { attenuation: number | null },
): HalfProblem {
  return { ...problem, gammaSquared: (1 + GAMMA_MARGIN) / attenuation! };
}
