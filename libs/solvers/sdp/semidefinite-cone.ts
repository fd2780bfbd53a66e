// The cone of semidefinite matrices, with the direction of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh
// and Hara, and Monteiro. It needs no eigenvectors: only Cholesky factors and products, which run on the kernels.
import {
  addScaledInto,
  choleskyInto,
  dot,
  type Matrix,
  multiplyInto,
  multiplySparseInto,
  type ResidentSystem,
  scaleInto,
  solveLower,
  solveLowerInto,
  symmetricProductInto,
  symmetrizeInto,
  trace,
  transpose,
  transposeMultiplyInto,
  zeros,
} from '#linalg';

import { BlockMap } from './block-map.js';
import type { Cone, Side } from './cone.js';
import type { Block } from './program.js';
import { addBlockSchur } from './schur.js';
import { StepLength } from './step-length.js';

/** A positive definite matrix on its way. */
class Path {
  factor: Matrix;
  readonly direction: Matrix;
  private trial: Matrix;
  private trialFactor: Matrix;

  constructor(public point: Matrix) {
    [this.factor, this.direction, this.trial, this.trialFactor] = [0, 0, 0, 0].map(() => zeros(point.rows));
    choleskyInto(this.factor, point);
  }

  tryStep(length: number): boolean {
    return choleskyInto(this.trialFactor, addScaledInto(this.trial, this.point, length, this.direction));
  }

  accept(): void {
    [this.point, this.trial] = [this.trial, this.point];
    [this.factor, this.trialFactor] = [this.trialFactor, this.factor];
  }
}

export class SemidefiniteCone implements Cone {
  readonly degree: number;
  readonly constant: Matrix;
  readonly startResidual: Matrix;
  private readonly map: BlockMap;
  private readonly paths: Record<Side, Path>;
  private readonly stepLength: StepLength;
  private readonly inverseZ: Matrix;
  /** dZ Z⁻¹ */
  private readonly relativeStep: Matrix;
  private readonly C: Matrix;
  private readonly scratch: Matrix;
  private dualInBasis: Matrix;
  private readonly inverseInBasis: Matrix;

  /** Z and S must be positive definite, and are overwritten. */
  constructor(block: Block, x: Float64Array, Z: Matrix, S: Matrix) {
    const n = Z.rows;
    this.degree = n;
    this.constant = block.constant;
    this.map = BlockMap.of(block);
    this.paths = { slack: new Path(Z), dual: new Path(S) };
    this.stepLength = new StepLength(n);
    [this.inverseZ, this.relativeStep, this.C, this.scratch] = [0, 0, 0, 0].map(() => zeros(n));
    [this.dualInBasis, this.inverseInBasis] = [0, 0].map(() => zeros(block.basis?.cols ?? 0));
    const R = this.map.applyInto(zeros(n), x);
    this.startResidual = addScaledInto(R, addScaledInto(R, R, 1, block.constant), -1, Z);
  }

  get dual(): Matrix {
    return this.paths.dual.point;
  }

  gap(): number {
    return dot(this.paths.slack.point, this.dual);
  }

  gapAfter(slackStep: number, dualStep: number): number {
    const { slack, dual } = this.paths;
    const [z, dz, s, ds] = [slack.point.data, slack.direction.data, dual.point.data, dual.direction.data];
    let sum = 0;
    for (let i = 0; i < z.length; i++) sum += (z[i] + slackStep * dz[i]) * (s[i] + dualStep * ds[i]);
    return sum;
  }

  squaredDeviation(mu: number): number {
    // Through the factors, because Z S itself has entries as large as √μ.
    const { scratch, paths } = this;
    transposeMultiplyInto(scratch, paths.slack.factor, paths.dual.factor);
    symmetricProductInto(scratch, 'AᵀB', scratch, scratch, 1 / mu);
    return dot(scratch, scratch) - 2 * trace(scratch) + this.degree;
  }

  addDualImage(out: Float64Array): void {
    this.dualInBasis = this.map.inBasis(this.dualInBasis, this.dual);
    this.map.addAdjointInBasis(out, this.dualInBasis);
  }

  linearize(system: ResidentSystem, out: Float64Array, infeasibility: number): void {
    const { map, inverseZ, scratch } = this;
    scratch.data.fill(0);
    for (let i = 0; i < this.degree; i++) scratch.data[i * (this.degree + 1)] = 1;
    solveLowerInto(scratch, this.paths.slack.factor, scratch);
    symmetricProductInto(inverseZ, 'AᵀB', scratch, scratch);
    addBlockSchur(system, map.coefficients, this.dualInBasis, map.inBasis(this.inverseInBasis, inverseZ));
    this.C.data.fill(0);
    if (infeasibility === 0) return;
    multiplySparseInto(scratch, this.startResidual, inverseZ);
    map.addAdjoint(out, multiplyInto(scratch, this.dual, scratch, infeasibility));
  }

  aim(out: Float64Array, target: number, weight: number): void {
    const { C } = this;
    scaleInto(C, target, this.inverseZ);
    if (weight > 0) multiplyInto(C, this.paths.dual.direction, this.relativeStep, -weight, 1);
    this.map.addAdjoint(out, C);
  }

  setDirection(dx: Float64Array, infeasibility: number): void {
    const dZ = this.map.applyInto(this.paths.slack.direction, dx);
    if (infeasibility > 0) addScaledInto(dZ, dZ, infeasibility, this.startResidual);
    multiplySparseInto(this.relativeStep, dZ, this.inverseZ);
    const dS = addScaledInto(this.paths.dual.direction, this.C, -1, this.dual);
    symmetrizeInto(dS, multiplyInto(dS, this.dual, this.relativeStep, -1, 1));
  }

  adjustDirection(dx: Float64Array): void {
    const { scratch, relativeStep } = this;
    const [dZ, dS] = [this.paths.slack.direction, this.paths.dual.direction];
    addScaledInto(dZ, dZ, 1, this.map.applyInto(scratch, dx));
    addScaledInto(relativeStep, relativeStep, 1, multiplySparseInto(scratch, scratch, this.inverseZ));
    symmetrizeInto(dS, multiplyInto(dS, this.dual, scratch, -1, 1));
  }

  addSchurProduct(out: Float64Array, v: Float64Array): void {
    const { map, scratch } = this;
    multiplySparseInto(scratch, map.applyInto(scratch, v), this.inverseZ);
    map.addAdjoint(out, multiplyInto(scratch, this.dual, scratch));
  }

  addDirectionImage(out: Float64Array): void {
    this.map.addAdjoint(out, this.paths.dual.direction);
  }

  indecision(): number {
    const { scratch, paths } = this;
    solveLowerInto(scratch, paths.slack.factor, paths.slack.direction);
    const scaled = solveLower(paths.slack.factor, transpose(scratch));
    symmetricProductInto(scaled, 'AB', scaled, scaled, 1, 1);
    return dot(scaled, scaled);
  }

  longestStep(side: Side, limit: number, precision: number): number {
    const { factor, direction } = this.paths[side];
    return this.stepLength.longest(factor, direction, limit, precision);
  }

  tryStep(side: Side, length: number): boolean {
    return this.paths[side].tryStep(length);
  }

  accept(): void {
    this.paths.slack.accept();
    this.paths.dual.accept();
  }
}
