import { addProduct, diagonalRoots, type Matrix, scaleRowsAndColumns, semidefiniteRoot } from '#linalg';

/** Independent standard normal numbers from uniform ones, by Marsaglia's polar method. */
export function normalStream(uniform: () => number): () => number {
  let spare: number | null = null;
  return () => {
    if (spare !== null) {
      const value = spare;
      spare = null;
      return value;
    }
    for (;;) {
      const a = 2 * uniform() - 1;
      const b = 2 * uniform() - 1;
      const square = a * a + b * b;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      spare = b * factor;
      return a * factor;
    }
  };
}

/** A zero-mean Gaussian vector. Every draw uses one number for each entry, even where a variance is zero. */
export class Gaussian {
  private readonly factor: Matrix;
  private readonly standard: Float64Array;

  /**
   * The symmetric root of the correlations changes smoothly with the covariance, so two designs make nearly the
   * same noise of the same numbers. A pivoted factor would not.
   */
  constructor(covariance: Matrix) {
    const deviations = diagonalRoots(covariance);
    const inverses = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));
    const root = semidefiniteRoot(scaleRowsAndColumns(inverses, covariance, inverses));
    this.factor = scaleRowsAndColumns(deviations, root, null);
    this.standard = new Float64Array(covariance.rows);
  }

  addDraw(to: Float64Array, normal: () => number): void {
    const { standard } = this;
    for (let i = 0; i < standard.length; i++) standard[i] = normal();
    addProduct(to, this.factor, standard);
  }
}
