// `enforcePositiveCovariance`. A linearised model's covariances are affine in the plan, so requiring them to be
// semidefinite turns each step's quadratic program into a semidefinite one.
import {
  add,
  addProduct,
  addTransposeProduct,
  columnVector,
  diagonal,
  dot,
  fromRows,
  identity,
  type Matrix,
  matrix,
  multiply,
  rowViews,
  scale,
  select,
  symmetricEigen,
  symmetricProduct,
  transposeCongruence,
  zeros,
} from '#linalg';
import { combination, dualOf, inner, LmiProgram, product, sum } from '#solvers/lmi';
import { type QpSolution, type QuadraticProgram, solveQp } from '#solvers/qp';

import type { FrozenModel } from '../filter/frozen-model.js';
import type { Information } from '../filter/information.types.js';
import { SETTINGS } from '../settings.js';
import type { Horizon } from './horizon.js';
import { indefiniteness, largestVariances } from './indefiniteness.js';

/** A covariance may be singular whatever the plan. This share of its variances gives the solver an interior. */
const MARGIN = 1e-9;
const SDP_TOLERANCE = 1e-10;
/** An eigenvalue of the normalised equalities' Gram matrix below this is zero. */
const RANK_TOLERANCE = 1e-12;

/** The inequality `slope · step + room >= 0`. */
interface Inequality {
  readonly slope: Float64Array;
  readonly room: number;
}

export class PositiveCovariance {
  /** Of the last step that was solved. None if the requirement did not bind. */
  multipliers: Matrix[] = [];
  /** Whether it was this requirement that made the last step infeasible. */
  isInfeasible = false;
  isDegenerate = false;

  constructor(private readonly horizon: Horizon) {}

  /** The horizon must be rolled out, with covariances, at the point that the step starts from. */
  readonly solveStep = (qp: QuadraticProgram, warmStart: Int8Array): QpSolution => {
    const { interrupt, states } = this.horizon;
    [this.multipliers, this.isInfeasible, this.isDegenerate] = [[], false, false];
    const free = solveQp(qp, { warmStart, interrupt });
    if (free.status !== 'solved') return free;
    const covariances = this.response(free.x).map((change, k) => add(states[k + 1].covariance, change));
    const flaws = indefiniteness([states[0].covariance, ...covariances], SETTINGS.indefiniteness);
    if (flaws.every((flaw) => flaw === 0)) return free;

    const status = this.findMultipliers(qp, free.x, covariances);
    this.isInfeasible = status === 'infeasible';
    if (status !== 'solved') return { ...free, status };
    // With these multipliers in its cost, the quadratic program has the same solution, and gives it with an
    // exact active set.
    const priced = rowViews(identity(qp.g.length)).map((unit, i) =>
      this.response(unit).reduce((slope, change, k) => slope - dot(this.multipliers[k], change), qp.g[i]),
    );
    return solveQp({ ...qp, g: Float64Array.from(priced) }, { warmStart: free.activeSet, interrupt });
  };

  /** Solves for the change from `start`, which satisfies the equalities, within their null space. */
  private findMultipliers(
    qp: QuadraticProgram,
    start: Float64Array,
    covariances: Matrix[],
  ): QpSolution['status'] {
    const { horizon } = this;
    const H = matrix(start.length, start.length, qp.H);
    const { equalities, inequalities } = linearConstraints(qp, start);
    const units = diagonal(
      start.map((_, i) => Math.sqrt(horizon.costs.scale / qp.H[i * (start.length + 1)])),
    );
    const basis =
      equalities.length > 0 ? multiply(units, nullSpace(multiply(fromRows(equalities), units))) : units;
    if (basis.cols === 0) return 'infeasible';

    const program = new LmiProgram(horizon.costs.scale);
    const w = program.matrix(basis.cols, 1);
    const slope = addTransposeProduct(
      new Float64Array(basis.cols),
      basis,
      addProduct(qp.g.slice(), H, start),
    );
    program.addCost(inner(columnVector(slope), w));
    program.addQuadraticCost(w, transposeCongruence(basis, H));
    if (inequalities.length > 0) {
      const G = multiply(fromRows(inequalities.map(({ slope }) => slope)), basis);
      const room = columnVector(inequalities.map(({ room }) => room));
      const sizes = rowViews(G).map((row, i) => Math.hypot(...row) + Math.abs(room.data[i]) || 1);
      const padded = add(room, scale(MARGIN, columnVector(sizes)));
      program.requireNonnegative('rows', sum(padded, product(G, w)), sizes);
    }
    const responses = Array.from({ length: basis.cols }, (_, j) =>
      this.response(select(basis, null, [j]).data),
    );
    const variances = largestVariances([horizon.states[0].covariance, ...covariances]);
    covariances.forEach((Sigma, k) => {
      const change = combination(
        w,
        responses.map((response) => response[k]),
      );
      program.requireSemidefinite(
        `step ${k}`,
        sum(Sigma, scale(MARGIN, diagonal(variances)), change),
        variances,
      );
    });

    const solution = program.solve({ interrupt: horizon.interrupt, settings: { tolerance: SDP_TOLERANCE } });
    if (solution.status === 'infeasible') return 'infeasible';
    if (solution.status !== 'solved' && solution.status !== 'almost-solved') return 'iteration-limit';
    this.multipliers = covariances.map((_, k) => dualOf(solution.point, `step ${k}`));
    this.isDegenerate = !solution.strictlyComplementary;
    return 'solved';
  }

  /** How the covariances after the first change when the variables do. */
  private response(step: Float64Array): Matrix[] {
    const { model, feedback, inputs, means, interrupt } = this.horizon;
    let change: Information = { mean: new Float64Array(means.cols), covariance: zeros(means.cols) };
    interrupt?.();
    return rowViews({ ...inputs, data: step.slice() }).map((input, k) => {
      if (feedback) addProduct(input, feedback[k], change.mean);
      change = (model as FrozenModel).respond(change, input);
      return change.covariance;
    });
  }
}

/** The program's bounds and rows, for a step from `start`. */
function linearConstraints(
  { lower, upper, rows }: QuadraticProgram,
  start: Float64Array,
): { equalities: Float64Array[]; inequalities: Inequality[] } {
  const equalities: Float64Array[] = [];
  const inequalities: Inequality[] = [];
  for (const part of [{ A: identity(start.length).data, lower, upper }, ...(rows ? [rows] : [])]) {
    const A = matrix(part.lower.length, start.length, part.A);
    const values = addProduct(new Float64Array(A.rows), A, start);
    for (const [i, slope] of rowViews(A).entries()) {
      if (slope.every((entry) => entry === 0)) continue;
      const [below, above] = [values[i] - part.lower[i], part.upper[i] - values[i]];
      if (part.lower[i] === part.upper[i]) {
        equalities.push(slope);
        continue;
      }
      if (below < Infinity) inequalities.push({ slope, room: below });
      if (above < Infinity) inequalities.push({ slope: slope.map((entry) => -entry), room: above });
    }
  }
  return { equalities, inequalities };
}

function nullSpace(A: Matrix): Matrix {
  const normalized = multiply(diagonal(rowViews(A).map((row) => 1 / Math.hypot(...row))), A);
  const { values, vectors } = symmetricEigen(symmetricProduct('AᵀB', normalized, normalized));
  const kept = [...values.keys()].filter((i) => values[i] < RANK_TOLERANCE);
  return select(vectors, null, kept);
}
