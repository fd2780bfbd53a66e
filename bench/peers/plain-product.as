// AssemblyScript. The yardstick for our kernels: C = A B in 4 × 4 register blocks, with no packing and no cache
// blocking. The matrices are n × n, row by row, and n is a multiple of 4.
export function product(n: usize, a: usize, b: usize, c: usize): void {
  const stride = n * 8;
  for (let i: usize = 0; i < n; i += 4) {
    for (let j: usize = 0; j < n; j += 4) {
      const zero = f64x2.splat(0);
      let c00 = zero, c01 = zero, c10 = zero, c11 = zero, c20 = zero, c21 = zero, c30 = zero, c31 = zero;
      let left = a + i * stride;
      let right = b + j * 8;
      for (let k: usize = 0; k < n; k++, left += 8, right += stride) {
        const b0 = v128.load(right);
        const b1 = v128.load(right, 16);
        const a0 = v128.load_splat<f64>(left);
        c00 = f64x2.add(c00, f64x2.mul(a0, b0));
        c01 = f64x2.add(c01, f64x2.mul(a0, b1));
        const a1 = v128.load_splat<f64>(left + stride);
        c10 = f64x2.add(c10, f64x2.mul(a1, b0));
        c11 = f64x2.add(c11, f64x2.mul(a1, b1));
        const a2 = v128.load_splat<f64>(left + 2 * stride);
        c20 = f64x2.add(c20, f64x2.mul(a2, b0));
        c21 = f64x2.add(c21, f64x2.mul(a2, b1));
        const a3 = v128.load_splat<f64>(left + 3 * stride);
        c30 = f64x2.add(c30, f64x2.mul(a3, b0));
        c31 = f64x2.add(c31, f64x2.mul(a3, b1));
      }
      const corner = c + i * stride + j * 8;
      storeRow(corner, c00, c01);
      storeRow(corner + stride, c10, c11);
      storeRow(corner + 2 * stride, c20, c21);
      storeRow(corner + 3 * stride, c30, c31);
    }
  }
}

@inline
function storeRow(address: usize, first: v128, second: v128): void {
  v128.store(address, first);
  v128.store(address, second, 16);
}
