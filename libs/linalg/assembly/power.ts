/** AssemblyScript's own routine, which is compiled into the kernels and calls nothing of the host's. */
export function pow(base: f64, exponent: f64): f64 {
  return NativeMath.pow(base, exponent);
}
