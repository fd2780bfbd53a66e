// Forward substitution on many right-hand sides, split recursively so that products do nearly all the work.
// Negative strides turn it into back substitution, and swapped strides into a solve with the transpose.
import { product } from './product';

const SMALLEST_SPLIT = 32;

function substitute(n: i32, m: i32, t: i32, tRow: i32, tCol: i32, b: i32, bRow: i32, unit: bool): void {
  for (let i = 0; i < n; i++) {
    const coefficients = t + i * tRow;
    const diagonal = coefficients + i * tCol;
    const pivot = unit ? 1.0 : load<f64>(diagonal);
    const inverse = f64x2.splat(1 / pivot);
    const row = b + i * bRow;
    let j = 0;
    for (; j + 8 <= m; j += 8) {
      const target = row + j * 8;
      let sum0 = v128.load(target);
      let sum1 = v128.load(target, 16);
      let sum2 = v128.load(target, 32);
      let sum3 = v128.load(target, 48);
      for (let entry = coefficients, x = b + j * 8; x !== target; entry += tCol, x += bRow) {
        const factor = v128.load64_splat(entry);
        sum0 = f64x2.sub(sum0, f64x2.mul(factor, v128.load(x)));
        sum1 = f64x2.sub(sum1, f64x2.mul(factor, v128.load(x, 16)));
        sum2 = f64x2.sub(sum2, f64x2.mul(factor, v128.load(x, 32)));
        sum3 = f64x2.sub(sum3, f64x2.mul(factor, v128.load(x, 48)));
      }
      v128.store(target, f64x2.mul(sum0, inverse));
      v128.store(target, f64x2.mul(sum1, inverse), 16);
      v128.store(target, f64x2.mul(sum2, inverse), 32);
      v128.store(target, f64x2.mul(sum3, inverse), 48);
    }
    for (; j + 2 <= m; j += 2) {
      const target = row + j * 8;
      let sum = v128.load(target);
      for (let entry = coefficients, x = b + j * 8; x !== target; entry += tCol, x += bRow) {
        sum = f64x2.sub(sum, f64x2.mul(v128.load64_splat(entry), v128.load(x)));
      }
      v128.store(target, f64x2.mul(sum, inverse));
    }
    if (j < m) {
      const target = row + j * 8;
      let sum = load<f64>(target);
      for (let entry = coefficients, x = b + j * 8; x !== target; entry += tCol, x += bRow) {
        sum -= load<f64>(entry) * load<f64>(x);
      }
      store<f64>(target, sum * f64x2.extract_lane(inverse, 0));
    }
  }
}

/** Half of n, rounded up to whole tiles. */
export function splitPoint(n: i32): i32 {
  return ((n >> 1) + 3) & ~3;
}

/** Overwrites the n × m matrix B with T⁻¹B, reading only the lower triangle of T. */
// prettier-ignore
export function solveLower(n: i32, m: i32, t: i32, tRow: i32, tCol: i32, b: i32, bRow: i32, unit: bool): void {
  if (n <= SMALLEST_SPLIT) {
    substitute(n, m, t, tRow, tCol, b, bRow, unit);
    return;
  }
  const top = splitPoint(n);
  const below = b + top * bRow;
  solveLower(top, m, t, tRow, tCol, b, bRow, unit);
  product(n - top, m, top, -1, t + top * tRow, tRow, tCol, b, bRow, 8, below, bRow, true, false);
  solveLower(n - top, m, t + top * (tRow + tCol), tRow, tCol, below, bRow, unit);
}
