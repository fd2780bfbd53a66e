// A product that skips the zeros of its left factor. Every matrix is packed row by row.

/** A nonzero of one row of A: its value, and the address of the row of B that it multiplies. */
const NONZERO = 16;

function writeStrip(first: i32, end: i32, offset: i32, c: i32): void {
  let sum0 = f64x2.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  let sum4 = sum0;
  let sum5 = sum0;
  for (let nonzero = first; nonzero < end; nonzero += NONZERO) {
    const factor = v128.load64_splat(nonzero);
    const b = load<i32>(nonzero, 8) + offset;
    sum0 = f64x2.add(sum0, f64x2.mul(factor, v128.load(b)));
    sum1 = f64x2.add(sum1, f64x2.mul(factor, v128.load(b, 16)));
    sum2 = f64x2.add(sum2, f64x2.mul(factor, v128.load(b, 32)));
    sum3 = f64x2.add(sum3, f64x2.mul(factor, v128.load(b, 48)));
    sum4 = f64x2.add(sum4, f64x2.mul(factor, v128.load(b, 64)));
    sum5 = f64x2.add(sum5, f64x2.mul(factor, v128.load(b, 80)));
  }
  v128.store(c, sum0);
  v128.store(c, sum1, 16);
  v128.store(c, sum2, 32);
  v128.store(c, sum3, 48);
  v128.store(c, sum4, 64);
  v128.store(c, sum5, 80);
}

export function countNonzeros(a: i32, count: i32): i32 {
  let nonzeros = 0;
  for (let k = 0; k < count; k++) nonzeros += <i32>(load<i64>(a + k * 8) << 1 !== 0);
  return nonzeros;
}

/** C = A B for an m × k matrix A and a k × n matrix B, with n ≥ 12. `list` is room for 2k + 2 numbers. */
export function sparseProduct(m: i32, n: i32, k: i32, a: i32, b: i32, c: i32, list: i32): void {
  for (let i = 0; i < m; i++, c += n * 8) {
    // Every entry is written, and only a nonzero kept, so that there is no branch to mispredict.
    let end = list;
    for (let j = 0; j < k; j++, a += 8) {
      const bits = load<i64>(a);
      store<i64>(end, bits);
      store<i32>(end, b + j * n * 8, 8);
      end += <i32>(bits << 1 !== 0) * NONZERO;
    }
    // The last strip overlaps the one before it.
    for (let column = 0; column < n; column += 12) {
      const offset = min(column, n - 12) * 8;
      inline.always(writeStrip(list, end, offset, c + offset));
    }
  }
}
