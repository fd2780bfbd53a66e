// Diagonal balancing, after Parlett and Reinsch, "Balancing a Matrix for Calculation of Eigenvalues and
// Eigenvectors" (1969). The factors are powers of two, so scaling by them rounds nothing.
import { maxAbs } from './entrywise.js';
import { copy, type Matrix } from './matrix.js';

const MAX_SWEEPS = 50;

export function nearestPowerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}

/** A power of two near the largest entry, which can be divided by safely. */
export function unitOf(A: Matrix): number {
  return nearestPowerOfTwo(Math.min(Math.max(maxAbs(A), 1e-300), 1e300));
}

export function reciprocals(values: Float64Array): Float64Array {
  return values.map((value) => 1 / value);
}

/** D⁻¹ A D with each row about as large as its column, and the diagonal of D. */
export function balance(A: Matrix): { balanced: Matrix; scales: Float64Array } {
  const balanced = copy(A);
  const { rows: n, data } = balanced;
  const scales = new Float64Array(n).fill(1);
  for (let sweep = 0, changed = true; changed && sweep < MAX_SWEEPS; sweep++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      // Counting the diagonal stops a triangular matrix from being scaled without end.
      let column = 0;
      let row = 0;
      for (let j = 0; j < n; j++) {
        column += Math.abs(data[j * n + i]);
        row += Math.abs(data[i * n + j]);
      }
      if (!(column > 0 && row > 0) || (row < 3 * column && column < 3 * row)) continue;
      const factor = nearestPowerOfTwo(Math.sqrt(row) / Math.sqrt(column));
      if (!(factor > 0 && factor < Infinity)) continue;
      for (let j = 0; j < n; j++) {
        if (j === i) continue;
        data[j * n + i] *= factor;
        data[i * n + j] /= factor;
      }
      scales[i] *= factor;
      changed = true;
    }
  }
  return { balanced, scales };
}
