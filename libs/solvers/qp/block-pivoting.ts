/**
 * Block principal pivoting, for a program with bounds alone (Júdice and Pires, "A block principal pivoting
 * algorithm for large-scale strictly monotone linear complementarity problems", 1994).
 *
 * Each iteration factors the Hessian of the free variables and then moves every variable that is on the
 * wrong side at once, so a few iterations do however many bounds are active. It stops when no variable is
 * on the wrong side. It can cycle, so it gives up when their count stops falling.
 */
import { factorInPlace, solveInPlace } from './cholesky.js';
import type { QpSettings, QpSolution, QuadraticProgram } from './qp.types.js';

/** How many iterations in a row may fail to lower the count of misplaced variables. */
const PATIENCE = 3;

export class BlockPivoting {
  private readonly L: Float64Array;
  private readonly free: Int32Array;
  private readonly step: Float64Array;

  constructor(
    private readonly n: number,
    private readonly settings: QpSettings,
  ) {
    this.L = new Float64Array(n * n);
    this.free = new Int32Array(n);
    this.step = new Float64Array(n);
  }

  /** Starts from `solution.activeSet`, and leaves its last guess there if it gives up. */
  run(
    program: QuadraticProgram,
    solution: QpSolution,
    interrupt?: () => void,
  ): 'solved' | 'not-convex' | 'gave-up' {
    let fewest = Infinity;
    for (let patience = PATIENCE; patience >= 0; patience--) {
      interrupt?.();
      solution.iterations++;
      if (!this.minimizeOverFree(program, solution)) return 'not-convex';
      const misplaced = this.exchange(program, solution);
      if (misplaced === 0) return 'solved';
      if (misplaced < fewest) [fewest, patience] = [misplaced, PATIENCE + 1];
    }
    return 'gave-up';
  }

  private minimizeOverFree({ H, g, lower, upper }: QuadraticProgram, { x, activeSet }: QpSolution): boolean {
    const { n, L, free, step } = this;
    let count = 0;
    for (let i = 0; i < n; i++) if (activeSet[i] === 0) free[count++] = i;
    for (let a = 0; a < count; a++) {
      const row = free[a] * n;
      for (let b = a; b < count; b++) L[a * count + b] = H[row + free[b]];
      step[a] = -g[free[a]];
    }
    for (let i = 0; i < n; i++) {
      if (activeSet[i] === 0) continue;
      const held = (x[i] = activeSet[i] < 0 ? lower[i] : upper[i]);
      for (let a = 0; a < count; a++) step[a] -= H[i * n + free[a]] * held;
    }
    if (!factorInPlace(L, count, this.settings.pivot)) return false;
    solveInPlace(L, count, step);
    for (let a = 0; a < count; a++) x[free[a]] = step[a];
    return true;
  }

  /** Holds the free variables that left the box and frees those that pull inward. Returns how many moved. */
  private exchange({ H, g, lower, upper }: QuadraticProgram, solution: QpSolution): number {
    const { n } = this;
    const { x, activeSet, multipliers } = solution;
    let misplaced = 0;
    for (let i = 0; i < n; i++) {
      multipliers[i] = 0;
      if (activeSet[i] === 0) {
        activeSet[i] = x[i] < lower[i] ? -1 : x[i] > upper[i] ? 1 : 0;
        if (activeSet[i] !== 0) misplaced++;
        continue;
      }
      let slope = g[i];
      let size = Math.abs(slope);
      for (let j = 0; j < n; j++) {
        const term = H[i * n + j] * x[j];
        slope += term;
        size += Math.abs(term);
      }
      const inwardPull = activeSet[i] * slope;
      if (inwardPull < 0 || lower[i] === upper[i]) {
        multipliers[i] = -slope;
      } else if (inwardPull > this.settings.feasibility * size) {
        activeSet[i] = 0;
        misplaced++;
      }
    }
    return misplaced;
  }
}
