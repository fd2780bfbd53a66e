import { dependsOn, jacobian, stackHorizontally, substitute, SymbolicMatrix } from '#expression';
import { allFinite, type Matrix, spectralRadius } from '#linalg';
import type { CompiledProblem, Model } from '#problem';

/** The Jacobians of a plant's equations as they are written, before any discretisation. */
export interface Linearization {
  readonly A: SymbolicMatrix;
  readonly B: SymbolicMatrix;
  /** If the equations are `Ax + Bu + c` exactly, the matrix `[B c]`. */
  readonly forcing: SymbolicMatrix | null;
}

export function linearize({ graph, states, inputs }: CompiledProblem, { dynamics }: Model): Linearization {
  const variables = [states.variables, inputs.variables];
  const [A, B] = variables.map((x) => jacobian(dynamics, x));
  if (variables.some((x) => dependsOn(A, x) || dependsOn(B, x))) return { A, B, forcing: null };
  const drift = variables.reduce(
    (f, x) => substitute([f], x, SymbolicMatrix.zeros(graph, x.count, 1))[0],
    dynamics,
  );
  return { A, B, forcing: stackHorizontally(graph, [B, drift]) };
}

/** A Runge-Kutta substep times the fastest rate. The error of that mode is then under 1e-5 a substep. */
const SUBSTEP_SPEED = 0.25;
const FEWEST_SUBSTEPS = 4;

/** How many substeps follow a plant with this Jacobian closely. A power of two, so that it seldom changes. */
export function substepsFor(A: Matrix, dt: number, most: number): number {
  const needed = allFinite(A) ? (spectralRadius(A) * dt) / SUBSTEP_SPEED : 0;
  return Math.min(most, 2 ** Math.ceil(Math.log2(Math.max(needed, FEWEST_SUBSTEPS))));
}
