import { dotAt, factorInPlace } from './cholesky.js';

/**
 * The factors `J` and `R` of the dual method, with `J'HJ = I` and `J'N = [R; 0]` for the active normals `N`.
 * The first `size` columns of `J` span the active normals, and the others the directions that keep them.
 */
export class WorkingBasis {
  size = 0;
  /** Both are stored by columns. */
  readonly J: Float64Array;
  private readonly R: Float64Array;
  /** The norms of the rows of `J`, which no update changes. They set the rounding level of `J'a`. */
  readonly rowNorms: Float64Array;

  constructor(private readonly n: number) {
    this.J = new Float64Array(n * n);
    this.R = new Float64Array(n * n);
    this.rowNorms = new Float64Array(n);
  }

  /** Starts with nothing active, so that `J` is the inverse of the Cholesky factor's transpose. */
  reset(H: Float64Array, pivotTolerance: number): boolean {
    const { n, J, R: L, rowNorms } = this;
    this.size = 0;
    L.set(H);
    if (!factorInPlace(L, n, pivotTolerance)) return false;
    J.fill(0);
    rowNorms.fill(0);
    for (let j = 0; j < n; j++) {
      J[j * n + j] = 1;
      for (let k = 0; k < j; k++) {
        const factor = L[j * n + k];
        if (factor !== 0) for (let i = 0; i <= k; i++) J[j * n + i] -= factor * J[k * n + i];
      }
      for (let i = 0; i <= j; i++) rowNorms[i] += (J[j * n + i] /= L[j * n + j]) ** 2;
    }
    for (let i = 0; i < n; i++) rowNorms[i] = Math.sqrt(rowNorms[i]);
    return true;
  }

  /** Sets `out` to the sum of the columns of `J` from `first` on, each times its weight. */
  combine(weights: Float64Array, first: number, out: Float64Array): void {
    const { n, J } = this;
    out.fill(0);
    for (let j = first; j < n; j++) {
      const weight = weights[j];
      if (weight !== 0) for (let i = 0; i < n; i++) out[i] += weight * J[j * n + i];
    }
  }

  /** Overwrites the first `size` entries of `b` with the solution of `R r = b`. */
  solve(b: Float64Array): void {
    const { n, R } = this;
    for (let j = this.size - 1; j >= 0; j--) {
      const value = (b[j] /= R[j * n + j]);
      for (let i = 0; i < j; i++) b[i] -= R[j * n + i] * value;
    }
  }

  /** The same for `R' r = b`. */
  solveTransposed(b: Float64Array): void {
    const { n, R } = this;
    for (let j = 0; j < this.size; j++) b[j] = (b[j] - dotAt(R, j * n, b, 0, j)) / R[j * n + j];
  }

  /** Appends the normal `a` by one reflection, given `d = J'a` and `z = combine(d, size)`. Overwrites both. */
  append(d: Float64Array, z: Float64Array): void {
    const { n, J, R, size } = this;
    const norm = Math.sqrt(dotAt(d, size, d, size, n - size));
    const shift = d[size] < 0 ? -norm : norm;
    for (let i = 0; i < size; i++) R[size * n + i] = d[i];
    R[size * n + size] = -shift;
    d[size] += shift;
    for (let i = 0; i < n; i++) z[i] += shift * J[size * n + i];
    const scale = 1 / (shift * d[size]);
    for (let j = size; j < n; j++) {
      const factor = scale * d[j];
      if (factor !== 0) for (let i = 0; i < n; i++) J[j * n + i] -= factor * z[i];
    }
    this.size++;
  }

  /** Removes a normal, and makes `R` triangular again by plane rotations. */
  remove(position: number): void {
    const { n, J, R } = this;
    const size = --this.size;
    R.copyWithin(position * n, (position + 1) * n, (size + 1) * n);
    for (let j = position; j < size; j++) {
      const length = Math.hypot(R[j * n + j], R[j * n + j + 1]);
      const cosine = R[j * n + j] / length;
      const sine = R[j * n + j + 1] / length;
      for (let at = j * n + j; at < size * n; at += n) rotate(R, at, at + 1, cosine, sine);
      for (let at = j * n; at < (j + 1) * n; at++) rotate(J, at, at + n, cosine, sine);
    }
  }
}

function rotate(data: Float64Array, first: number, second: number, cosine: number, sine: number): void {
  const a = data[first];
  const b = data[second];
  data[first] = cosine * a + sine * b;
  data[second] = cosine * b - sine * a;
}
