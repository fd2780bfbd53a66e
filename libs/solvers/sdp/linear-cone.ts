// The cone of nonnegative vectors: the semidefinite cone's algebra, for diagonal matrices.
import { addScaledInto, columnVector, copy, dot, type Matrix, type ResidentSystem, zeros } from '#linalg';

import type { Cone, Side } from './cone.js';
import type { Coefficients, LinearRows } from './program.js';

/** out += Σ xᵢFᵢ */
export function addRowValues(
  out: Float64Array,
  { variable, row, value }: Coefficients,
  x: Float64Array,
): void {
  for (let e = 0; e < value.length; e++) out[row[e]] += value[e] * x[variable[e]];
}

/** outᵢ += ⟨Fᵢ, s⟩ */
export function addRowAdjoint(
  out: Float64Array,
  { variable, row, value }: Coefficients,
  s: Float64Array,
): void {
  for (let e = 0; e < value.length; e++) out[variable[e]] += value[e] * s[row[e]];
}

/** Each row's variables, ascending and each once, with their values. */
function groupByRow(count: number, { variable, row, value }: Coefficients): [number[], number[]][] {
  const groups = Array.from({ length: count }, (): [number[], number[]] => [[], []]);
  for (let e = 0; e < value.length; e++) {
    const [variables, values] = groups[row[e]];
    if (variables.at(-1) === variable[e]) values[values.length - 1] += value[e];
    else {
      variables.push(variable[e]);
      values.push(value[e]);
    }
  }
  return groups;
}

export class LinearCone implements Cone {
  readonly degree: number;
  readonly constant: Matrix;
  readonly startResidual: Matrix;
  readonly dual: Matrix;
  private readonly slack: Matrix;
  private readonly directions: Record<Side, Matrix>;
  private readonly lengths: Record<Side, number> = { slack: 0, dual: 0 };
  private readonly C: Float64Array;
  private readonly coefficients: Coefficients;
  private readonly rows: [number[], number[]][];

  constructor({ constant, coefficients }: LinearRows, x: Float64Array, z: Float64Array, s: Float64Array) {
    this.degree = constant.length;
    this.constant = columnVector(constant);
    this.coefficients = coefficients;
    this.rows = groupByRow(this.degree, coefficients);
    this.slack = columnVector(z);
    this.dual = columnVector(s);
    this.directions = { slack: zeros(this.degree, 1), dual: zeros(this.degree, 1) };
    this.C = new Float64Array(this.degree);
    const R = copy(this.constant);
    addRowValues(R.data, coefficients, x);
    this.startResidual = addScaledInto(R, R, -1, this.slack);
  }

  gap(): number {
    return dot(this.slack, this.dual);
  }

  gapAfter(slackStep: number, dualStep: number): number {
    const [s, dz, ds] = [this.dual.data, this.directions.slack.data, this.directions.dual.data];
    return this.slack.data.reduce(
      (sum, z, i) => sum + (z + slackStep * dz[i]) * (s[i] + dualStep * ds[i]),
      0,
    );
  }

  squaredDeviation(mu: number): number {
    return this.slack.data.reduce((sum, z, i) => sum + ((z * this.dual.data[i]) / mu - 1) ** 2, 0);
  }

  addDualImage(out: Float64Array): void {
    addRowAdjoint(out, this.coefficients, this.dual.data);
  }

  linearize({ matrix: M }: ResidentSystem, out: Float64Array, infeasibility: number): void {
    this.C.fill(0);
    this.rows.forEach(([variables, values], r) => {
      const ratio = this.dual.data[r] / this.slack.data[r];
      for (let i = 0; i < values.length; i++) {
        const weight = ratio * values[i];
        out[variables[i]] += weight * infeasibility * this.startResidual.data[r];
        for (let j = i; j < values.length; j++)
          M.data[variables[i] * M.cols + variables[j]] += weight * values[j];
      }
    });
  }

  aim(out: Float64Array, target: number, weight: number): void {
    const [z, dz, ds] = [this.slack.data, this.directions.slack.data, this.directions.dual.data];
    for (let i = 0; i < z.length; i++) this.C[i] = (target - weight * ds[i] * dz[i]) / z[i];
    addRowAdjoint(out, this.coefficients, this.C);
  }

  setDirection(dx: Float64Array, infeasibility: number): void {
    const [z, s, dz, ds] = [
      this.slack.data,
      this.dual.data,
      this.directions.slack.data,
      this.directions.dual.data,
    ];
    for (let i = 0; i < z.length; i++) dz[i] = infeasibility * this.startResidual.data[i];
    addRowValues(dz, this.coefficients, dx);
    for (let i = 0; i < z.length; i++) ds[i] = this.C[i] - s[i] - (s[i] * dz[i]) / z[i];
  }

  adjustDirection(dx: Float64Array): void {
    const change = new Float64Array(this.degree);
    addRowValues(change, this.coefficients, dx);
    change.forEach((dz, i) => {
      this.directions.slack.data[i] += dz;
      this.directions.dual.data[i] -= (this.dual.data[i] * dz) / this.slack.data[i];
    });
  }

  addSchurProduct(out: Float64Array, v: Float64Array): void {
    const change = new Float64Array(this.degree);
    addRowValues(change, this.coefficients, v);
    addRowAdjoint(
      out,
      this.coefficients,
      change.map((dz, i) => (this.dual.data[i] * dz) / this.slack.data[i]),
    );
  }

  addDirectionImage(out: Float64Array): void {
    addRowAdjoint(out, this.coefficients, this.directions.dual.data);
  }

  indecision(): number {
    return this.directions.slack.data.reduce((sum, dz, i) => {
      const fall = -dz / this.slack.data[i];
      return sum + (fall * (1 - fall)) ** 2;
    }, 0);
  }

  longestStep(side: Side, limit: number): number {
    const direction = this.directions[side].data;
    return this[side].data.reduce(
      (longest, entry, i) => (direction[i] < 0 ? Math.min(longest, -entry / direction[i]) : longest),
      limit,
    );
  }

  tryStep(side: Side, length: number): boolean {
    this.lengths[side] = length;
    return this[side].data.every((entry, i) => entry + length * this.directions[side].data[i] > 0);
  }

  accept(): void {
    addScaledInto(this.slack, this.slack, this.lengths.slack, this.directions.slack);
    addScaledInto(this.dual, this.dual, this.lengths.dual, this.directions.dual);
  }
}
