import { addProduct, copy, type Matrix, matrix, rowViews, zeros } from '#linalg';
import type { NonlinearProgram } from '#solvers/sqp';

import type { InputBounds } from '../../plant/input-bounds.js';
import { faultOf, PlanFault } from '../plan-fault.js';
import type { Guess, PlanMultipliers } from '../plan.types.js';
import { SETTINGS } from '../settings.js';
import { Condenser } from './condenser.js';
import type { Horizon } from './horizon.js';

/** The rows' slopes are a dense matrix, of which the solver keeps a copy. */
const MOST_SLOPES = 25_000_000;

/**
 * The planning problem in its inputs alone. Its rows are the user's constraints, stage by stage. Under feedback
 * the variables are not the inputs themselves, so the inputs' bounds follow as further rows.
 */
export class PlanProgram implements NonlinearProgram {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly softRows: number;
  readonly isQuadratic: boolean;
  readonly rows: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: Matrix;
  /** The diagonal of the curvature that was last read, which gives each variable a scale. */
  readonly curvatures: Float64Array;
  cost = 0;
  costScale = 0;
  /** Why the last evaluation that failed did so. */
  fault: PlanFault | null = null;
  /** Where the first input's bound stands among the solver's constraints, and the first of the user's rows. */
  readonly firstBound: number;
  readonly firstRow: number;
  private hessian?: Matrix;
  private readonly condenser: Condenser;
  private readonly jacobianRows: Float64Array[];

  constructor(
    readonly horizon: Horizon,
    readonly hasFeedback: boolean,
  ) {
    const { model } = horizon.tapes;
    const { constraints } = model.scenario;
    const size = horizon.inputs.data.length;
    this.softRows = horizon.length * constraints.length;
    const rowCount = this.softRows + (hasFeedback ? size : 0);
    if (rowCount * Math.max(size, 1) > MOST_SLOPES) {
      throw new PlanFault(
        'resource-limit',
        `The plan has ${rowCount} constraint rows in ${size} inputs, and their product may be at most ${MOST_SLOPES}. Shorten the horizon, or use fewer constraints.`,
      );
    }
    this.isQuadratic =
      (model.isLinear || model.problem.linearization !== 'trajectory') && model.constraints.areAffine;
    [this.lower, this.upper] = [-Infinity, Infinity].map((limit) => new Float64Array(size).fill(limit));
    [this.rows, this.rowLower, this.rowUpper] = Array.from({ length: 3 }, () => new Float64Array(rowCount));
    for (let i = 0; i < this.softRows; i++) {
      if (constraints[i % constraints.length].relation !== '==') this.rowLower[i] = -Infinity;
    }
    this.gradient = horizon.gradient.data;
    this.jacobian = zeros(rowCount, size);
    this.curvatures = new Float64Array(size);
    this.jacobianRows = rowViews(this.jacobian);
    this.firstRow = size;
    this.firstBound = hasFeedback ? size + this.softRows : 0;
    this.condenser = new Condenser(horizon);
  }

  /** Whether one of the solver's constraints is an input's bound, and not a row of the user's. */
  isBound(index: number): boolean {
    return index < this.firstRow || index >= this.firstRow + this.softRows;
  }

  setBounds({ lower, upper }: InputBounds): void {
    for (let k = 0; k < this.horizon.length; k++) {
      const at = k * lower.length + (this.hasFeedback ? this.softRows : 0);
      (this.hasFeedback ? this.rowLower : this.lower).set(lower, at);
      (this.hasFeedback ? this.rowUpper : this.upper).set(upper, at);
    }
  }

  evaluate(variables: Float64Array, withCost: boolean): boolean {
    return this.succeeds(() => {
      const { horizon } = this;
      horizon.rollOut(variables, withCost || horizon.tapes.model.constraints.places.length > 0);
      this.readHorizon();
    });
  }

  /** Takes the cost and the rows from the horizon's last roll-out. */
  readHorizon(): void {
    const { costs, constraints, inputs } = this.horizon;
    this.cost = costs.control + costs.estimation;
    this.costScale = costs.scale;
    if (!Number.isFinite(this.costScale)) {
      throw new PlanFault('not-finite', 'The planned states overflow. Shorten dt or the horizon.');
    }
    this.rows.set(constraints.values.data);
    if (this.hasFeedback) this.rows.set(inputs.data, this.softRows);
  }

  /** Whether the last roll-out breaks none of the user's constraints by more than this share of its terms. */
  satisfiesConstraints(share: number): boolean {
    const { values, terms } = this.horizon.constraints;
    return values.data.every(
      (value, i) => Math.max(value, this.rowLower[i] - value) <= share * terms.data[i],
    );
  }

  differentiate(): boolean {
    return this.succeeds(() => {
      if (this.softRows > 0) this.differentiateConstraints();
      if (this.hasFeedback) this.condenser.inputSlopes(this.jacobian, this.softRows);
      this.horizon.sweep({ withCost: true });
    });
  }

  /** Why the solver found the program not finite. */
  lastFault(): PlanFault {
    return (
      this.fault ?? new PlanFault('not-finite', "The plan's derivatives overflow. Shorten dt or the horizon.")
    );
  }

  curvature(): Matrix {
    const { curvatures } = this;
    const hessian = this.condenser.curvature((this.hessian ??= zeros(curvatures.length)));
    for (let i = 0; i < curvatures.length; i++) curvatures[i] = hessian.data[i * (curvatures.length + 1)];
    return hessian;
  }

  variablesOf({ inputs, means }: Guess): Float64Array {
    const variables = copy(inputs);
    if (this.hasFeedback) {
      const states = rowViews(means);
      rowViews(variables).forEach((v, k) => addProduct(v, this.horizon.feedback![k], states[k], -1));
    }
    return variables.data;
  }

  activeSetOf({ bounds, constraints }: PlanMultipliers): Int8Array {
    const activeSet = new Int8Array(this.firstRow + this.rows.length);
    activeSet.set(bounds.data.map(Math.sign), this.firstBound);
    activeSet.set(constraints.data.map(Math.sign), this.firstRow);
    return activeSet;
  }

  multipliersOf(all: Float64Array, positivity: readonly Matrix[]): PlanMultipliers {
    const { inputs, constraints } = this.horizon;
    const part = ({ rows, cols }: Matrix, first: number): Matrix =>
      matrix(rows, cols, all.slice(first, first + rows * cols));
    return {
      bounds: part(inputs, this.firstBound),
      constraints: part(constraints.values, this.firstRow),
      positivity,
    };
  }

  private differentiateConstraints(): void {
    const { horizon, rows, jacobianRows } = this;
    const { scenario, isCoupled } = horizon.tapes.model;
    const { count, terms } = horizon.constraints;
    this.condenser.constraintSlopes(this.jacobian);
    for (let i = 0; i < this.softRows; i++) {
      if (isCoupled && scenario.constraints[i % count].uses.covariance) {
        // A row's slope through the covariance takes a backward pass of its own.
        const constraints = zeros(horizon.length, count);
        constraints.data[i] = 1;
        const multipliers = {
          bounds: zeros(horizon.length, horizon.inputs.cols),
          constraints,
          positivity: [],
        };
        horizon.sweep({ withCost: false, multipliers, stages: Math.floor(i / count) + 1 });
        jacobianRows[i].set(horizon.gradient.data);
      }
      // A state that was steered onto its limit a step ago may now be past it by rounding, and out of reach.
      const isRounding = Math.abs(rows[i]) <= SETTINGS.rounding * terms.data[i];
      if (isRounding && jacobianRows[i].every((slope) => slope === 0)) rows[i] = 0;
    }
  }

  private succeeds(attempt: () => void): boolean {
    const fault = faultOf(attempt);
    if (fault) this.fault = fault;
    return fault === null;
  }
}
