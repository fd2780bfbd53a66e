// The Hessian of the Lagrangian as the program's own curvature, plus what secant pairs show it to lack.
// The update is Powell's damped BFGS (Nocedal and Wright, "Numerical Optimization", procedure 18.2).
import { addProduct, addScaledInto, choleskyInto, diagonalOf, dotVectors, type Matrix, zeros } from '#linalg';

/** The least share of its curvature along a step that the model keeps. */
const DAMPING = 0.2;
const FIRST_SHIFT = 1e-10;

export class HessianModel {
  readonly H: Matrix;
  /** Whether `H` is the program's curvature and nothing else. */
  isFresh = true;
  private shift = 0;
  private readonly base: Matrix;
  private readonly factor: Matrix;
  private readonly Hs: Float64Array;

  constructor(private readonly n: number) {
    [this.H, this.base, this.factor] = [zeros(n), zeros(n), zeros(n)];
    this.Hs = new Float64Array(n);
  }

  reset(curvature: Matrix): void {
    this.base.data.set(curvature.data);
    this.H.data.set(curvature.data);
    this.isFresh = true;
    this.shift = 0;
  }

  /** Moves to the curvature at a new point, and keeps what was learnt if the sum stays definite. */
  rebase(curvature: Matrix): void {
    const { H, base } = this;
    addScaledInto(H, addScaledInto(H, H, -1, base), 1, curvature);
    if (this.isFresh || !choleskyInto(this.factor, H)) this.reset(curvature);
    else base.data.set(curvature.data);
  }

  /** Raises the diagonal, by more each time. False once that can no longer help. */
  regularize(): boolean {
    const { n, H } = this;
    this.shift = this.shift === 0 ? FIRST_SHIFT : 100 * this.shift;
    this.isFresh = false;
    const diagonal = diagonalOf(H);
    const largest = diagonal.reduce((most, entry) => Math.max(most, entry), 0) || 1;
    for (let i = 0; i < n; i++) H.data[i * (n + 1)] += this.shift * (diagonal[i] > 0 ? diagonal[i] : largest);
    return this.shift < 1;
  }

  /** s'Hs */
  energy(s: Float64Array): number {
    return dotVectors(s, addProduct(this.Hs.fill(0), this.H, s));
  }

  /** Takes in a step `s` and the change `y` of the Lagrangian's gradient along it. Overwrites `y`. */
  learn(s: Float64Array, y: Float64Array): void {
    const { n, Hs } = this;
    const { data } = this.H;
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
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) data[i * n + j] += y[i] * y[j] - Hs[i] * Hs[j];
    }
    this.isFresh = false;
  }
}
