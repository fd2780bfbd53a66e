import { dotAt } from './cholesky.js';
import type { QuadraticProgram } from './qp.types.js';

/** A program's bounds and rows as one numbered list. A bound is a unit row that is never stored. */
export class Constraints {
  readonly count: number;
  private readonly n: number;
  private readonly rows: NonNullable<QuadraticProgram['rows']>;

  constructor(private readonly program: QuadraticProgram) {
    const none = new Float64Array(0);
    this.n = program.g.length;
    this.rows = program.rows ?? { A: none, lower: none, upper: none };
    this.count = this.n + this.rows.lower.length;
  }

  /** The lower limit for a negative `side`, else the upper one. */
  limit(index: number, side: number): number {
    if (index < this.n) return (side < 0 ? this.program.lower : this.program.upper)[index];
    return (side < 0 ? this.rows.lower : this.rows.upper)[index - this.n];
  }

  isEquality(index: number): boolean {
    return this.limit(index, -1) === this.limit(index, 1);
  }

  /** The row times the run of `vector` that starts at `offset`. */
  dot(index: number, vector: Float64Array, offset = 0): number {
    const { n } = this;
    return index < n ? vector[offset + index] : dotAt(this.rows.A, (index - n) * n, vector, offset, n);
  }

  /** The sum of the sizes of the terms of `dot`, which bounds its rounding error. */
  magnitude(index: number, vector: Float64Array): number {
    const { n } = this;
    if (index < n) return Math.abs(vector[index]);
    const { A } = this.rows;
    let sum = 0;
    for (let i = 0, at = (index - n) * n; i < n; i++) sum += Math.abs(A[at + i] * vector[i]);
    return sum;
  }

  addTo(target: Float64Array, index: number, factor: number): void {
    const { n } = this;
    if (index < n) target[index] += factor;
    else for (let i = 0, at = (index - n) * n; i < n; i++) target[i] += factor * this.rows.A[at + i];
  }
}
