// The Hessian of the Lagrangian as the program's own curvature, plus what secant pairs show it to lack.
// The update is Powell's damped BFGS (Nocedal and Wright, "Numerical Optimization", procedure 18.2).
import { dotVectors } from '#linalg';
import type { HessianOperator, QpOptions, QpSolution, QpSolver, QuadraticProgram } from '#solvers/qp';

/** The least share of its curvature along a step that the model keeps. */
const DAMPING = 0.2;

export abstract class HessianModel implements Pick<HessianOperator, 'multiply'> {
  /** Whether the model is the program's curvature and nothing else. */
  isFresh = true;
  /** Its entries, if it stores them. */
  abstract readonly entries: Float64Array;
  private readonly Hs: Float64Array;

  constructor(protected readonly n: number) {
    this.Hs = new Float64Array(n);
  }

  /** Forgets all it has learnt, and reads the curvature at the point last differentiated. */
  abstract reset(): void;
  /** The same, but keeps what it can. */
  abstract rebase(): void;
  /** Makes the model more nearly definite, by more each time. False once that can no longer help. */
  abstract regularize(): boolean;
  abstract multiply(x: Float64Array, out: Float64Array): void;
  abstract solve(solver: QpSolver, qp: QuadraticProgram, options: QpOptions): QpSolution;
  /** Adds `up up' − down down'`. */
  protected abstract update(up: Float64Array, down: Float64Array): void;

  /** s'Hs */
  energy(s: Float64Array): number {
    this.multiply(s, this.Hs);
    return dotVectors(s, this.Hs);
  }

  /** Takes in a step `s` and the change `y` of the Lagrangian's gradient along it. Overwrites `y`. */
  learn(s: Float64Array, y: Float64Array): void {
    const { n, Hs } = this;
    const assumed = this.energy(s);
    if (!(assumed > 0)) return;
    let observed = dotVectors(s, y);
    if (observed < DAMPING * assumed) {
      const share = ((1 - DAMPING) * assumed) / (assumed - observed);
      for (let i = 0; i < n; i++) y[i] = share * y[i] + (1 - share) * Hs[i];
      observed = DAMPING * assumed;
    }
    const [up, down] = [1 / Math.sqrt(observed), 1 / Math.sqrt(assumed)];
    for (let i = 0; i < n; i++) {
      y[i] *= up;
      Hs[i] *= down;
    }
    this.update(y, Hs);
    this.isFresh = false;
  }
}
