// A matrix against one vector. Every matrix is n × n and packed row by row, and every pass runs along its rows.
import { subtractMultiple } from './rows';

function dot(x: i32, y: i32, count: i32): f64 {
  let first = f64x2.splat(0);
  let second = first;
  const end = x + (count & ~3) * 8;
  for (; x < end; x += 32, y += 32) {
    first = f64x2.add(first, f64x2.mul(v128.load(x), v128.load(y)));
    second = f64x2.add(second, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  first = f64x2.add(first, second);
  let sum = f64x2.extract_lane(first, 0) + f64x2.extract_lane(first, 1);
  for (let k = 0; k < (count & 3); k++) sum += load<f64>(x + k * 8) * load<f64>(y + k * 8);
  return sum;
}

/** Overwrites x with (UᵀU)⁻¹ x, for an upper triangular U. */
export function solveFactored(n: i32, u: i32, x: i32): void {
  for (let i = 0; i < n; i++) {
    const diagonal = u + i * (n + 1) * 8;
    const entry = load<f64>(x + i * 8) / load<f64>(diagonal);
    store<f64>(x + i * 8, entry);
    inline.always(subtractMultiple(x + i * 8 + 8, diagonal + 8, n - i - 1, entry));
  }
  for (let i = n - 1; i >= 0; i--) {
    const diagonal = u + i * (n + 1) * 8;
    const known = inline.always(dot(diagonal + 8, x + i * 8 + 8, n - i - 1));
    store<f64>(x + i * 8, (load<f64>(x + i * 8) - known) / load<f64>(diagonal));
  }
}

/** out = L⁻¹ D L⁻ᵀ x, for a lower triangular L. It overwrites x. */
export function multiplyByPencil(n: i32, l: i32, d: i32, x: i32, out: i32): void {
  for (let i = n - 1; i >= 0; i--) {
    const row = l + i * n * 8;
    const entry = load<f64>(x + i * 8) / load<f64>(row + i * 8);
    store<f64>(x + i * 8, entry);
    inline.always(subtractMultiple(x, row, i, entry));
  }
  for (let i = 0; i < n; i++) store<f64>(out + i * 8, inline.always(dot(d + i * n * 8, x, n)));
  for (let i = 0; i < n; i++) {
    const row = l + i * n * 8;
    const known = inline.always(dot(row, out, i));
    store<f64>(out + i * 8, (load<f64>(out + i * 8) - known) / load<f64>(row + i * 8));
  }
}
