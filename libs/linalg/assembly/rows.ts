// Operations on whole rows. Addresses and strides are in bytes.

/** y -= factor x */
export function subtractMultiple(y: i32, x: i32, count: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  const end = y + (count & ~1) * 8;
  for (; y < end; y += 16, x += 16) v128.store(y, f64x2.sub(v128.load(y), f64x2.mul(factors, v128.load(x))));
  if (count & 1) store<f64>(y, load<f64>(y) - factor * load<f64>(x));
}

export function swapRows(x: i32, y: i32, count: i32): void {
  const end = x + count * 8;
  for (; x < end; x += 8, y += 8) {
    const value = load<f64>(x);
    store<f64>(x, load<f64>(y));
    store<f64>(y, value);
  }
}

/** Row i of `to` becomes row `order[i]` of `from`. */
export function gatherRows(rows: i32, cols: i32, to: i32, from: i32, order: i32): void {
  for (let i = 0; i < rows; i++) {
    let source = from + <i32>load<f64>(order + i * 8) * cols * 8;
    const end = to + cols * 8;
    for (; to + 16 <= end; to += 16, source += 16) v128.store(to, v128.load(source));
    if (to < end) store<f64>(to, load<f64>(source));
    to = end;
  }
}

/** Copies the upper triangle of an n × n matrix onto the lower, and zeroes the upper if asked. */
export function mirrorUpper(n: i32, a: i32, clearUpper: bool): void {
  const row = n * 8;
  // Bands of eight rows keep the column-wise writes within one cache line each.
  for (let band = 0; band < n; band += 8) {
    for (let j = band + 1; j < n; j++) {
      const end = min(band + 8, j);
      for (let i = band; i < end; i++) {
        const upper = a + i * row + j * 8;
        store<f64>(a + j * row + i * 8, load<f64>(upper));
        if (clearUpper) store<f64>(upper, 0);
      }
    }
  }
}
