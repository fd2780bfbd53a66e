import { diagonal, SymbolicMatrix } from '#expression';
import {
  at,
  isSemidefinite,
  diagonalOf,
  fromBlocks,
  maxAbs,
  symmetricEigenvalues,
  symmetrize,
  transpose,
  type Matrix,
} from '#linalg';

import { dotted } from '../pointer.js';
import { FieldError } from '../report.js';
import { rounded } from '../wording.js';
import type { Compilation } from './compilation.js';
import { samples } from './samples.js';
import { wrongSize, type Extent } from './shapes.js';

/**
 * Entry (i, j) may be off by the geometric mean of two allowances, one for each of its diagonal entries. An
 * allowance is relative to that entry, so that no choice of units hides a fault, plus a trace of the largest
 * entry, which cancellation in a product such as G*W*G' can leave anywhere.
 */
const RELATIVE_TO_DIAGONAL = 1e-8;
const RELATIVE_TO_LARGEST = 2e-12;

/** Past this order the smallest eigenvalue is too slow to find for the sake of a message. */
const LARGEST_DIAGNOSED = 200;

function allowances(diagonalEntries: Float64Array, largest: number): Float64Array {
  return diagonalEntries.map(
    (entry) => RELATIVE_TO_DIAGONAL * Math.abs(entry) + RELATIVE_TO_LARGEST * largest,
  );
}

function asymmetry(M: Matrix): string | undefined {
  const roots = allowances(diagonalOf(M), maxAbs(M)).map(Math.sqrt);
  for (let i = 0; i < M.rows; i++) {
    for (let j = 0; j < i; j++) {
      if (Math.abs(at(M, i, j) - at(M, j, i)) <= roots[i] * roots[j]) continue;
      return `entry (${j + 1}, ${i + 1}) is ${at(M, j, i)} and entry (${i + 1}, ${j + 1}) is ${at(M, i, j)}`;
    }
  }
  return undefined;
}

function negativeDiagonal(entries: Float64Array, largest: number): string | undefined {
  const allowed = allowances(entries, largest);
  const index = entries.findIndex((entry, i) => entry < -allowed[i]);
  if (index < 0) return undefined;
  return `${entries.length === 1 ? 'it' : `diagonal entry ${index + 1}`} is negative, ${rounded(entries[index])}`;
}

function indefiniteness(M: Matrix): string | undefined {
  if (isSemidefinite(symmetrize(M), RELATIVE_TO_DIAGONAL, RELATIVE_TO_LARGEST)) return undefined;
  const negative = negativeDiagonal(diagonalOf(M), maxAbs(M));
  if (negative !== undefined || M.rows > LARGEST_DIAGNOSED) return negative ?? 'it is indefinite';
  return `it is indefinite, with the eigenvalue ${rounded(Math.min(...symmetricEigenvalues(symmetrize(M))))}`;
}

/** A weight or a covariance at its full size: a number is a multiple of the identity, and a vector a diagonal. */
export function asSemidefinite(
  compilation: Compilation,
  given: SymbolicMatrix,
  { size, per }: Extent,
  pointer: string,
): SymbolicMatrix {
  const { graph } = compilation;
  const isDiagonal = given.count === 1 || (given.isVector && given.count === size);
  if (!isDiagonal && (given.rows !== size || given.cols !== size)) {
    const needed =
      size === 1
        ? `one number (1×1), for the one ${per}`
        : `${size}×${size}, a diagonal with one entry per ${per} (${size}×1), or one number`;
    throw wrongSize(pointer, needed, given);
  }
  for (const { values, baseline, where } of samples(compilation, [given])) {
    const [M] = values;
    const skew = isDiagonal ? undefined : asymmetry(M);
    if (skew) throw new FieldError(pointer, `${dotted(pointer)} must be symmetric, but${where} ${skew}.`);
    // A box may well reach past the semidefinite designs, and the search backs off from there.
    if (!baseline) continue;
    const flaw = isDiagonal ? negativeDiagonal(M.data, maxAbs(M)) : indefiniteness(M);
    if (flaw)
      throw new FieldError(pointer, `${dotted(pointer)} must be positive semidefinite, but${where} ${flaw}.`);
  }
  if (isDiagonal)
    return diagonal(SymbolicMatrix.build(graph, size, 1, (i) => given.entries[i % given.count]));
  const half = graph.constant(0.5);
  return SymbolicMatrix.build(graph, size, size, (i, j) => {
    const [upper, lower] = i < j ? [given.get(i, j), given.get(j, i)] : [given.get(j, i), given.get(i, j)];
    return upper === lower ? upper : graph.mul(half, graph.add(upper, lower));
  });
}

/** With a cross weight, a step's cost is bounded below only if the weights are semidefinite together. */
export function checkJointWeight(
  compilation: Compilation,
  weights: Record<'Q' | 'R' | 'N', SymbolicMatrix>,
): void {
  const sample = samples(compilation, [weights.Q, weights.R, weights.N]).find(({ baseline }) => baseline);
  if (sample === undefined) return;
  const [Q, R, N] = sample.values;
  const flaw = indefiniteness(
    fromBlocks([
      [Q, N],
      [transpose(N), R],
    ]),
  );
  if (flaw === undefined) return;
  const advice = 'Some steps would have a negative cost: make N smaller, or Q and R larger.';
  throw new FieldError(
    '/weights/N',
    `[Q N; N' R] must be positive semidefinite, but${sample.where} ${flaw}. ${advice}`,
  );
}
