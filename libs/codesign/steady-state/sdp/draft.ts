import { type Affine, Components, LmiProgram, symmetricBlocks } from '#solvers/lmi';

import type { HalfProblem } from '../half.types.js';
import type { Sizes } from './sizes.js';

/** A half's program with its variables, to which costs and constraints are still to be added. */
export interface Draft {
  readonly problem: HalfProblem;
  readonly sizes: Sizes;
  readonly program: LmiProgram;
  /** The certificate. */
  readonly Y: Affine;
  /** The linearised gain, KY. */
  readonly L: Affine;
  /** A bound on K Y Kᵀ. */
  readonly Z: Affine;
  /** [Y, Lᵀ; L, Z], which is required to be semidefinite. */
  readonly X: Affine;
}

/** States are joined where the certificate couples them, so Y⁻¹ is block diagonal over the components. */
export function certificateBlocks({ plants, certificateMask }: HalfProblem, extraNodes = 0): Components {
  const n = plants[0].A.rows;
  const components = new Components(n + extraNodes);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) if (certificateMask?.[i][j] ?? true) components.join(i, j);
  }
  return components;
}

export function startDraft(problem: HalfProblem, sizes: Sizes): Draft {
  const { certificateMask, gainMask } = problem;
  const { rows: n, cols: m } = problem.plants[0].B;
  const usesState = (input: number, state: number): boolean => gainMask?.[input][state] ?? true;

  // Z needs only the entries that L Y⁻¹ Lᵀ can have: those of two inputs that read the same block of Y.
  const reach = certificateBlocks(problem, m);
  for (let j = 0; j < m; j++) for (let i = 0; i < n; i++) if (usesState(j, i)) reach.join(n + j, i);

  const program = new LmiProgram(sizes.objective);
  const Y = program.symmetric(n, (i, j) => certificateMask?.[i][j] ?? true);
  const L = program.matrix(m, n, usesState);
  const Z = program.symmetric(m, (j, k) => reach.root(n + j) === reach.root(n + k));
  const X = symmetricBlocks(Y, L, Z);
  program.requireSemidefinite('moments', X, [...sizes.states, ...sizes.inputs]);
  return { problem, sizes, program, Y, L, Z, X };
}
