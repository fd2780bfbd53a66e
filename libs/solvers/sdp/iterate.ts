import {
  addScaledInto,
  columnVector,
  copy,
  dot,
  frobeniusNorm,
  type Matrix,
  maxAbs,
  multiply,
  subtract,
  zeros,
} from '#linalg';

import type { Cone, Side } from './cone.js';
import { LinearCone } from './linear-cone.js';
import type { PrimalDualPoint, SemidefiniteProgram } from './program.js';
import { constantSize, objectiveAt, type Residuals } from './residuals.js';
import { SemidefiniteCone } from './semidefinite-cone.js';
import type { StartingPoint } from './starting-point.js';

/** What the main loop needs to know of a point. */
export interface Progress {
  readonly residuals: Residuals;
  readonly mu: number;
  /** What the gap is relative to. */
  readonly objectiveSize: number;
  /** c + Px, and the same less A*(S). */
  readonly gradient: Matrix;
  readonly dualResidual: Matrix;
  /** S proves that no x smaller than the reciprocal of this is feasible. */
  readonly infeasibilityError: number;
  /** x proves the same of the dual. */
  readonly unboundednessError: number;
}

type StepLengths = Readonly<Record<Side, number>>;

const BACKTRACK = 0.8;
const MAX_BACKTRACKS = 30;

/** The variables and every cone's slack and dual, which stay strictly inside their cones. */
export class Iterate {
  readonly x: Matrix;
  readonly cones: readonly Cone[];
  readonly degree: number;
  /** The share of the first residual F(x) − Z that is left. */
  infeasibility = 1;
  private readonly constantSize: number;
  private readonly startResidualSize: number;

  constructor(
    readonly program: SemidefiniteProgram,
    { x, blockSlacks, blockDuals, rowSlacks, rowDuals }: StartingPoint,
  ) {
    this.x = columnVector(x);
    this.cones = [
      ...program.blocks.map((block, b) => new SemidefiniteCone(block, x, blockSlacks[b], blockDuals[b])),
      new LinearCone(program.rows, x, rowSlacks, rowDuals),
    ];
    this.degree = this.sum((cone) => cone.degree);
    this.constantSize = constantSize(program);
    this.startResidualSize = Math.sqrt(this.sum((cone) => frobeniusNorm(cone.startResidual) ** 2));
  }

  sum(term: (cone: Cone) => number): number {
    let total = 0;
    for (const cone of this.cones) total += term(cone);
    return total;
  }

  measure(negligibleObjective: number): Progress {
    const { program, x } = this;
    const { gradient, value, quadratic } = objectiveAt(program, x);
    const image = zeros(x.rows, 1);
    for (const cone of this.cones) cone.addDualImage(image.data);
    const dualResidual = subtract(gradient, image);
    const complementarity = this.sum((cone) => cone.gap());
    const bound = -this.sum((cone) => dot(cone.constant, cone.dual));
    const objectiveSize = Math.max(Math.abs(value), Math.abs(bound - quadratic), negligibleObjective);
    const primalResidual = this.infeasibility * this.startResidualSize;
    const descent = quadratic - value;
    const curvature = program.quadraticCost ? maxAbs(multiply(program.quadraticCost, x)) : 0;
    return {
      residuals: {
        primal: primalResidual / this.constantSize,
        dual: maxAbs(dualResidual) / Math.max(1, maxAbs(gradient)),
        gap: Math.max(complementarity, Math.abs(value + quadratic - bound)) / objectiveSize,
      },
      mu: complementarity / Math.max(1, this.degree),
      objectiveSize,
      gradient,
      dualResidual,
      infeasibilityError: bound > 0 ? (this.constantSize * maxAbs(image)) / bound : Infinity,
      unboundednessError: descent > 0 ? (this.constantSize + primalResidual + curvature) / descent : Infinity,
    };
  }

  /** The distance from the central path. */
  deviation(mu: number): number {
    return Math.sqrt(
      Math.max(
        0,
        this.sum((cone) => cone.squaredDeviation(mu)),
      ),
    );
  }

  /** The steps that go `fraction` of the way to the boundary, and at most 1. */
  longestSteps(fraction: number, precision: number): StepLengths {
    const [slack, dual] = (['slack', 'dual'] as const).map(
      (side) =>
        fraction * this.cones.reduce((limit, cone) => cone.longestStep(side, limit, precision), 1 / fraction),
    );
    return this.tie({ slack: slack > 1 - 1e-12 ? 1 : slack, dual: dual > 1 - 1e-12 ? 1 : dual });
  }

  /** Moves as far along the cones' directions as their factorizations allow. Null if that is nowhere. */
  advance(dx: Matrix, wanted: StepLengths): StepLengths | null {
    let lengths = wanted;
    const passed = { slack: NaN, dual: NaN };
    for (let tries = 0; passed.slack !== lengths.slack || passed.dual !== lengths.dual; tries++) {
      if (tries === MAX_BACKTRACKS) return null;
      const side = passed.slack === lengths.slack ? 'dual' : 'slack';
      const length = lengths[side];
      if (this.cones.every((cone) => cone.tryStep(side, length))) passed[side] = length;
      else lengths = this.tie({ ...lengths, [side]: BACKTRACK * length });
    }
    for (const cone of this.cones) cone.accept();
    addScaledInto(this.x, this.x, lengths.slack, dx);
    this.infeasibility *= 1 - lengths.slack;
    return lengths;
  }

  snapshot(): PrimalDualPoint {
    const duals = this.cones.map((cone) => copy(cone.dual));
    return { x: this.x.data.slice(), blockDuals: duals.slice(0, -1), rowDuals: duals[duals.length - 1].data };
  }

  /** A quadratic cost puts x into the dual's equation, so both must move alike. */
  private tie(lengths: StepLengths): StepLengths {
    const shorter = Math.min(lengths.slack, lengths.dual);
    return this.program.quadraticCost ? { slack: shorter, dual: shorter } : lengths;
  }
}
