import {
  addScaledInto,
  dot,
  identity,
  type Matrix,
  multiply,
  select,
  transposeCongruence,
  zeros,
} from '#linalg';
import {
  type Assessment,
  assessPoint,
  type Coefficient,
  packCoefficients,
  type PrimalDualPoint,
  type SdpOptions,
  type SdpSolution,
  type SemidefiniteProgram,
  solveSdp,
} from '#solvers/sdp';

import { type Affine, inner, plainTerms, sum } from './affine.js';
import { dualOf, type LmiPoint, packBlock, type PackedDual } from './point.js';
import { type Piece, splitInequality } from './split.js';

/** Whether an entry of a matrix variable is free. The others are zero. */
type Pattern = (row: number, column: number) => boolean;

interface LmiOptions extends Omit<SdpOptions, 'warmStart'> {
  /** The solution of a nearby program with the same variables and constraints. Any other is ignored. */
  readonly warmStart?: LmiPoint;
}

export interface LmiSolution extends Omit<SdpSolution, keyof PrimalDualPoint> {
  readonly point: LmiPoint;
}

interface Constraint {
  readonly name: string;
  readonly order: number;
  readonly sizes?: ArrayLike<number>;
}

/**
 * A semidefinite program, written as its equations read. Make variables, build expressions of them with the
 * functions of `affine.ts`, add costs and constraints, and solve. Then `evaluate` gives an expression's value and
 * `dualOf` a constraint's multiplier S, for the Lagrangian cost − ⟨S, constraint⟩.
 */
export class LmiProgram {
  private variableCount = 0;
  private readonly costs: Affine[] = [];
  private readonly quadraticCosts: { readonly v: Affine; readonly H: Matrix }[] = [];
  private readonly inequalities: (Constraint & { readonly pieces: Piece[] })[] = [];
  private readonly rows: (Constraint & { readonly column: Affine })[] = [];

  /**
   * With `objectiveSize`, the constraints say how large their diagonals should come out (by default 1), as in the
   * solver's `Sizes`. Without it, the solver judges from the coefficients.
   */
  constructor(private readonly objectiveSize?: number) {}

  matrix(rows: number, cols: number, isFree: Pattern = () => true): Affine {
    const terms: Coefficient[] = [];
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < cols; column++) {
        if (isFree(row, column)) terms.push({ variable: this.variableCount++, row, column, value: 1 });
      }
    }
    return { constant: zeros(rows, cols), terms, sandwiches: [] };
  }

  symmetric(order: number, isFree: Pattern = () => true): Affine {
    const lower = this.matrix(order, order, (row, column) => row >= column && isFree(row, column));
    const upper = lower.terms
      .filter(({ row, column }) => row !== column)
      .map(({ variable, row, column, value }) => ({ variable, row: column, column: row, value }));
    return { ...lower, terms: lower.terms.concat(upper) };
  }

  scalar(): Affine {
    return this.matrix(1, 1);
  }

  /** Adds a scalar to what is minimised. */
  addCost(cost: Affine): void {
    if (cost.constant.data.length !== 1) throw new RangeError('A cost must be a scalar.');
    this.costs.push(cost);
  }

  /** Adds ½ vᵀHv, for a column v and a semidefinite H. */
  addQuadraticCost(v: Affine, H: Matrix): void {
    this.quadraticCosts.push({ v, H });
    const slope = multiply(H, v.constant);
    this.addCost(sum(inner(slope, v), identity(1, -dot(slope, v.constant) / 2)));
  }

  /** The matrix must be symmetric. */
  requireSemidefinite(name: string, matrix: Affine, sizes?: ArrayLike<number>): void {
    const { rows: order, cols } = matrix.constant;
    if (order !== cols) throw new RangeError(`The constraint "${name}" is not square.`);
    this.inequalities.push({ ...this.describe(name, order, sizes), pieces: splitInequality(matrix) });
  }

  requireNonnegative(name: string, column: Affine, sizes?: ArrayLike<number>): void {
    const { rows: order, cols } = column.constant;
    if (cols !== 1) throw new RangeError(`The constraint "${name}" is not a column.`);
    this.rows.push({ ...this.describe(name, order, sizes), column });
  }

  /** The program as the solver takes it, less the cost's constant. */
  compile(): SemidefiniteProgram {
    const cost = new Float64Array(this.variableCount);
    for (const part of this.costs)
      for (const { variable, value } of plainTerms(part)) cost[variable] += value;
    const constants: number[] = [];
    const rowSizes: number[] = [];
    const rowTerms: Coefficient[] = [];
    for (const { column, sizes } of this.rows) {
      for (const term of plainTerms(column)) rowTerms.push({ ...term, row: constants.length + term.row });
      column.constant.data.forEach((entry, i) => {
        constants.push(entry);
        rowSizes.push(sizes?.[i] ?? 1);
      });
    }
    const blockSizes = this.inequalities.flatMap(({ pieces, sizes }) =>
      pieces.map(({ rows }) => Float64Array.from(rows.map((row) => sizes?.[row] ?? 1))),
    );
    const objective = this.objectiveSize;
    return {
      cost,
      quadraticCost: this.hessian(),
      blocks: this.inequalities.flatMap(({ pieces }) => pieces.map(({ block }) => block)),
      rows: { constant: Float64Array.from(constants), coefficients: packCoefficients(rowTerms) },
      sizes:
        objective === undefined
          ? undefined
          : { objective, blocks: blockSizes, rows: Float64Array.from(rowSizes) },
    };
  }

  solve({ warmStart, ...options }: LmiOptions = {}): LmiSolution {
    const start = warmStart && this.unpack(warmStart);
    const { x, blockDuals, rowDuals, ...outcome } = solveSdp(this.compile(), {
      ...options,
      warmStart: start,
    });
    const duals: Record<string, PackedDual> = {};
    let [block, row] = [0, 0];
    for (const { name, pieces } of this.inequalities) {
      duals[name] = pieces.map(({ rows }) => packBlock(rows, blockDuals[block++]));
    }
    for (const { name, order } of this.rows) duals[name] = rowDuals.slice(row, (row += order));
    return { ...this.withConstant(outcome), point: { x, duals } };
  }

  /** Judges a point without solving. Null if it does not have this program's variables and constraints. */
  assess(point: LmiPoint): Assessment | null {
    const unpacked = this.unpack(point);
    return unpacked ? this.withConstant(assessPoint(this.compile(), unpacked)) : null;
  }

  private describe(name: string, order: number, sizes?: ArrayLike<number>): Constraint {
    if ([...this.inequalities, ...this.rows].some((other) => other.name === name)) {
      throw new RangeError(`Two constraints are named "${name}".`);
    }
    if (sizes && sizes.length !== order)
      throw new RangeError(`The constraint "${name}" needs ${order} sizes.`);
    return { name, order, sizes };
  }

  private hessian(): Matrix | undefined {
    if (this.quadraticCosts.length === 0) return undefined;
    const P = zeros(this.variableCount);
    for (const { v, H } of this.quadraticCosts) {
      const J = zeros(H.rows, this.variableCount);
      for (const { variable, row, value } of plainTerms(v)) J.data[row * J.cols + variable] += value;
      addScaledInto(P, P, 1, transposeCongruence(J, H));
    }
    return P;
  }

  private withConstant<Outcome extends Assessment>(outcome: Outcome): Outcome {
    const constant = this.costs.reduce((total, cost) => total + cost.constant.data[0], 0);
    const { primalObjective, dualObjective } = outcome;
    return {
      ...outcome,
      primalObjective: primalObjective + constant,
      dualObjective: dualObjective + constant,
    };
  }

  private unpack(point: LmiPoint): PrimalDualPoint | undefined {
    const constraints = [...this.inequalities, ...this.rows];
    const duals = constraints.map(({ name }) =>
      Object.hasOwn(point.duals, name) ? dualOf(point, name) : null,
    );
    const fits =
      point.x.length === this.variableCount && constraints.every(({ order }, k) => duals[k]?.rows === order);
    if (!fits) return undefined;
    return {
      x: point.x,
      blockDuals: this.inequalities.flatMap(({ pieces }, k) =>
        pieces.map(({ rows }) => select(duals[k]!, rows, rows)),
      ),
      rowDuals: Float64Array.from(duals.slice(this.inequalities.length).flatMap((dual) => [...dual!.data])),
    };
  }
}
