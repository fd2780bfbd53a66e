/**
 * Block principal pivoting, for a program with bounds alone (Júdice and Pires, "A block principal pivoting
 * algorithm for large-scale strictly monotone linear complementarity problems", 1994).
 *
 * Each iteration factors the Hessian of the free variables and then moves every variable that is on the
 * wrong side at once, so a few iterations do however many bounds are active. It stops when no variable is
 * on the wrong side. It can cycle, so it gives up when their count stops falling.
 */
import type { BoxProgram, HessianOperator, QpSettings, QpSolution } from './qp.types.js';

/** How many iterations in a row may fail to lower the count of misplaced variables. */
const PATIENCE = 3;

export class BlockPivoting {
  private readonly work: Float64Array;

  constructor(
    private readonly n: number,
    private readonly settings: QpSettings,
  ) {
    this.work = new Float64Array(n);
  }

  /** Starts from `solution.activeSet`, and leaves its last guess there if it reaches its limit. */
  run(
    hessian: HessianOperator,
    box: BoxProgram,
    solution: QpSolution,
    interrupt?: () => void,
  ): 'solved' | 'not-convex' | 'iteration-limit' {
    let fewest = Infinity;
    for (let patience = PATIENCE; patience >= 0; patience--) {
      interrupt?.();
      solution.iterations++;
      if (!this.minimizeOverFree(hessian, box, solution)) return 'not-convex';
      const misplaced = this.exchange(hessian, box, solution);
      if (misplaced === 0) return 'solved';
      if (misplaced < fewest) [fewest, patience] = [misplaced, PATIENCE + 1];
    }
    return 'iteration-limit';
  }

  private minimizeOverFree(
    hessian: HessianOperator,
    { g, lower, upper }: BoxProgram,
    { x, activeSet }: QpSolution,
  ): boolean {
    const { n, work } = this;
    let isDisplaced = false;
    for (let i = 0; i < n; i++) {
      x[i] = activeSet[i] === 0 ? 0 : activeSet[i] < 0 ? lower[i] : upper[i];
      isDisplaced ||= x[i] !== 0;
    }
    if (isDisplaced) hessian.multiply(x, work);
    else work.fill(0);
    for (let i = 0; i < n; i++) work[i] = -g[i] - work[i];
    if (!hessian.solveFree(activeSet, work)) return false;
    for (let i = 0; i < n; i++) if (activeSet[i] === 0) x[i] = work[i];
    return true;
  }

  /** Holds the free variables that left the box and frees those that pull inward. Returns how many moved. */
  private exchange(hessian: HessianOperator, { g, lower, upper }: BoxProgram, solution: QpSolution): number {
    const { n, work: Hx } = this;
    const { x, activeSet, multipliers } = solution;
    if (activeSet.includes(1) || activeSet.includes(-1)) hessian.multiply(x, Hx);
    let misplaced = 0;
    for (let i = 0; i < n; i++) {
      multipliers[i] = 0;
      if (activeSet[i] === 0) {
        activeSet[i] = x[i] < lower[i] ? -1 : x[i] > upper[i] ? 1 : 0;
        if (activeSet[i] !== 0) misplaced++;
        continue;
      }
      const inwardPull = activeSet[i] * (g[i] + Hx[i]);
      if (inwardPull < 0 || lower[i] === upper[i]) {
        multipliers[i] = -g[i] - Hx[i];
      } else if (inwardPull > this.settings.feasibility * (Math.abs(g[i]) + Math.abs(Hx[i]))) {
        activeSet[i] = 0;
        misplaced++;
      }
    }
    return misplaced;
  }
}
