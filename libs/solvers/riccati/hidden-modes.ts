// Finds the modes that no input reaches, and by transposition those that no weight sees.
//
// A mode is unreachable if a left eigenvector w has wᵀB = 0 (Hautus, 1969). That test is unreliable on repeated
// eigenvalues, so it is made on A + BK for an arbitrary K, which keeps the unreachable modes and moves the rest
// away from them. States that no chain of nonzero entries reaches need no test.
import {
  addIdentity,
  balance,
  type Complex,
  copy,
  eigenvalues,
  eigenvector,
  frobeniusNorm,
  fromFunction,
  type Matrix,
  maxAbs,
  multiplyInto,
  select,
  semidefiniteFactor,
  trace,
  transpose,
  transposeMultiply,
} from '#linalg';

import { reachedPart } from './reach.js';
import { type HiddenMode, type RiccatiEquation, type RiccatiOptions, settings } from './riccati.types.js';
import { toStandardForm } from './standard-form.js';

/** Rounding splits a repeated eigenvalue by up to this much, but leaves the mean of the parts in place. */
const CLUSTER_RADIUS = 1e-4;
/** A state is named if its part in the mode is at least this share of the largest. */
const NAMED_SHARE = 0.1;

const magnitude = ({ re, im }: Complex): number => Math.hypot(re, im);

function describe(value: Complex, vector: Matrix, states: number[]): HiddenMode {
  const parts = states.map((state, k) => ({ state, share: frobeniusNorm(select(vector, [k], null)) }));
  parts.sort((a, b) => b.share - a.share);
  const named = parts.filter(({ share }) => share >= NAMED_SHARE * parts[0].share);
  return { value, states: named.map(({ state }) => state) };
}

interface Search extends RiccatiOptions {
  /** How weakly a mode must be coupled to count. */
  readonly tolerance: number;
  /** Modes of a larger magnitude are of no interest, nor are stable ones. */
  readonly largest: number;
}

function unreachableModes(A: Matrix, B: Matrix, { tolerance, largest, interrupt }: Search): HiddenMode[] {
  const part = reachedPart(A, B);
  const modesOf = (transposed: Matrix, states: number[], inputs: Matrix | null): HiddenMode[] =>
    eigenvalues(transposed).flatMap((value) => {
      const size = magnitude(value);
      if (!(value.im >= 0 && size >= 1 - CLUSTER_RADIUS && size <= largest + CLUSTER_RADIUS)) return [];
      interrupt();
      const vector = eigenvector(transposed, value);
      const hidden = !inputs || frobeniusNorm(transposeMultiply(inputs, vector)) <= tolerance;
      return hidden ? [describe(value, vector, states)] : [];
    });
  const spread = maxAbs(addIdentity(part.A, -trace(part.A) / part.A.rows)) || 1;
  const K = fromFunction(B.cols, part.A.rows, (i, j) => Math.sin(1 + (i + 1.5) * (j + 2.5) ** 2));
  return withClusterCentres([
    ...modesOf(balance(transpose(select(A, part.unreached, part.unreached))).balanced, part.unreached, null),
    ...modesOf(transpose(multiplyInto(copy(part.A), part.B, K, spread, 1)), part.reached, part.B),
  ]);
}

/** Each mode at the centre of its cluster, and then each as it is. */
function withClusterCentres(modes: HiddenMode[]): HiddenMode[] {
  const all = modes.flatMap(({ value }) => (value.im ? [value, { re: value.re, im: -value.im }] : [value]));
  const centres = modes.map(({ value, states }) => {
    const near = all.filter(({ re, im }) => Math.hypot(re - value.re, im - value.im) <= CLUSTER_RADIUS);
    const mean = (part: keyof Complex): number =>
      near.reduce((sum, other) => sum + other[part], 0) / near.length;
    return { value: { re: mean('re'), im: mean('im') }, states };
  });
  return [...centres, ...modes];
}

/** The fastest-growing mode on or outside the unit circle that no input reaches, if there is one. */
export function findUnstabilizableMode(A: Matrix, B: Matrix, options: RiccatiOptions): HiddenMode | null {
  return unreachableModes(A, B, { ...options, tolerance: settings.blamedBelow, largest: Infinity })
    .filter(({ value }) => magnitude(value) >= 1 - settings.circleTolerance)
    .reduce<HiddenMode | null>(
      (worst, mode) =>
        worst && magnitude(mode.value) <= magnitude(worst.value) + CLUSTER_RADIUS ? worst : mode,
      null,
    );
}

/** A mode on the unit circle that costs nothing, if there is one. It finds none where R is singular. */
export function findMarginalMode(
  equation: RiccatiEquation,
  options: RiccatiOptions,
  tolerance: number = settings.blamedBelow,
): HiddenMode | null {
  const form = toStandardForm(equation);
  if (!form) return null;
  const seen = semidefiniteFactor(form.H);
  if (seen.cols === seen.rows) return null;
  const unseen = unreachableModes(transpose(form.A), seen, { ...options, tolerance, largest: 1 });
  return unseen.find(({ value }) => Math.abs(magnitude(value) - 1) <= settings.circleTolerance) ?? null;
}
