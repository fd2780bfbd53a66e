// Eigenvalues of a real matrix, by Householder reduction and the double-shift QR iteration: Golub and Van Loan,
// "Matrix Computations", sections 7.4 and 7.5.
//
// ml-matrix has this algorithm, but with no limit on its iterations, and it never returns on some small integer
// matrices. Here a block is split off when the entry that joins it is at rounding level, a stall is broken by an
// unrelated shift, and a matrix that still does not converge gets NaN.
import { balance, unitOf } from './balance.js';
import { block, fromBlocks } from './blocks.js';
import { addIdentity, allFinite, frobeniusNorm, scale } from './entrywise.js';
import { lu, luSolve } from './factorizations.js';
import { fromFunction, identity, type Matrix } from './matrix.js';

export interface Complex {
  readonly re: number;
  readonly im: number;
}

const MAX_SWEEPS_PER_BLOCK = 400;
const SWEEPS_BEFORE_ODD_SHIFT = 10;

/** Turns the first `length` entries of x into v, with ‖v‖² = 2, such that I − vvᵀ maps x onto its first axis. */
function makeReflector(x: Float64Array, length: number): void {
  let size = 0;
  for (let i = 0; i < length; i++) size += Math.abs(x[i]);
  if (size === 0) return;
  let squares = 0;
  for (let i = 0; i < length; i++) squares += (x[i] /= size) ** 2;
  const norm = Math.sqrt(squares);
  const factor = 1 / Math.sqrt(norm * (norm + Math.abs(x[0])));
  x[0] += x[0] < 0 ? -norm : norm;
  for (let i = 0; i < length; i++) x[i] *= factor;
}

function reduceToHessenberg({ rows: n, data: h }: Matrix): void {
  const v = new Float64Array(n);
  const sums = new Float64Array(n);
  for (let top = 1; top < n - 1; top++) {
    const length = n - top;
    for (let i = 0; i < length; i++) v[i] = h[(top + i) * n + top - 1];
    if (v.subarray(1, length).every((entry) => entry === 0)) continue;
    makeReflector(v, length);
    sums.fill(0);
    for (let i = 0, row = top * n; i < length; i++, row += n) {
      for (let j = top - 1; j < n; j++) sums[j] += v[i] * h[row + j];
    }
    for (let i = 0, row = top * n; i < length; i++, row += n) {
      for (let j = top - 1; j < n; j++) h[row + j] -= v[i] * sums[j];
      if (i > 0) h[row + top - 1] = 0;
    }
    for (let start = top; start < n * n; start += n) {
      let sum = 0;
      for (let j = 0; j < length; j++) sum += h[start + j] * v[j];
      for (let j = 0; j < length; j++) h[start + j] -= sum * v[j];
    }
  }
}

/** The eigenvalues of [a b; c d]. */
function eigenvaluesOfBlock(a: number, b: number, c: number, d: number): [Complex, Complex] {
  const half = (a - d) / 2;
  const discriminant = half * half + b * c;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0)
    return [
      { re: d + half, im: root },
      { re: d + half, im: -root },
    ];
  const far = half + (half < 0 ? -root : root);
  return [
    { re: d + far, im: 0 },
    { re: far === 0 ? d : d - (b * c) / far, im: 0 },
  ];
}

/** One implicit QR step on rows and columns `first` to `last`, shifted by `shift` and its conjugate. */
function sweep(
  { rows: n, data: h }: Matrix,
  first: number,
  last: number,
  shift: Complex,
  v: Float64Array,
): void {
  const corner = first * (n + 1);
  const offset = h[corner] - shift.re;
  v[0] = offset * offset + shift.im * shift.im + h[corner + 1] * h[corner + n];
  v[1] = h[corner + n] * (offset + (h[corner + n + 1] - shift.re));
  v[2] = h[corner + n] * h[corner + 2 * n + 1];
  for (let k = first; k < last; k++) {
    // The last reflector has two entries. Its third is zero, and points at the second's row and column.
    const third = k + 2 <= last ? 2 : 1;
    if (k > first) for (let i = 0; i <= third; i++) v[i] = h[(k + i) * n + k - 1];
    if (third === 1) v[2] = 0;
    makeReflector(v, 3);
    const v0 = v[0];
    const v1 = v[1];
    const v2 = v[2];
    for (let at = k * n + Math.max(first, k - 1); at <= k * n + last; at++) {
      const sum = v0 * h[at] + v1 * h[at + n] + v2 * h[at + third * n];
      h[at] -= sum * v0;
      h[at + n] -= sum * v1;
      h[at + third * n] -= sum * v2;
    }
    if (k > first) h[(k + 1) * n + k - 1] = h[(k + third) * n + k - 1] = 0;
    for (let at = first * n + k, end = Math.min(k + 3, last) * n + k; at <= end; at += n) {
      const sum = v0 * h[at] + v1 * h[at + 1] + v2 * h[at + third];
      h[at] -= sum * v0;
      h[at + 1] -= sum * v1;
      h[at + third] -= sum * v2;
    }
  }
}

/** For entries of size 1 at most. Null if it does not converge. */
function hessenbergEigenvalues(H: Matrix): Complex[] | null {
  const { rows: n, data: h } = H;
  const found: Complex[] = [];
  const reflector = new Float64Array(3);
  for (let last = n - 1, sweeps = 0; last >= 0;) {
    let first = last;
    // A block that is slow to split is judged against the whole matrix, which is still backward stable.
    const floor = sweeps > 3 * SWEEPS_BEFORE_ODD_SHIFT ? 1 : Number.EPSILON;
    for (let at = last * (n + 1); first > 0; first--, at -= n + 1) {
      if (Math.abs(h[at - 1]) > Number.EPSILON * (Math.abs(h[at]) + Math.abs(h[at - n - 1]) + floor))
        continue;
      h[at - 1] = 0;
      break;
    }
    const end = last * (n + 1);
    const corner =
      first === last
        ? [{ re: h[end], im: 0 }]
        : eigenvaluesOfBlock(h[end - n - 1], h[end - n], h[end - 1], h[end]);
    if (last - first < 2) {
      found.push(...corner);
      [last, sweeps] = [first - 1, 0];
      continue;
    }
    if (++sweeps > MAX_SWEEPS_PER_BLOCK) return null;
    const size = Math.abs(h[end - 1]) + Math.abs(h[end - n - 2]);
    const odd = { re: h[end] + size * Math.cos(sweeps), im: size * Math.sin(sweeps) };
    sweep(H, first, last, sweeps % SWEEPS_BEFORE_ODD_SHIFT === 0 ? odd : corner[1], reflector);
  }
  return found;
}

/** In no particular order. All are NaN if an entry is not finite. */
export function eigenvalues(A: Matrix): Complex[] {
  const unknown = (): Complex[] => Array.from({ length: A.rows }, () => ({ re: NaN, im: NaN }));
  if (!allFinite(A)) return unknown();
  const { balanced } = balance(A);
  const unit = unitOf(balanced);
  const H = scale(1 / unit, balanced);
  reduceToHessenberg(H);
  return hessenbergEigenvalues(H)?.map(({ re, im }) => ({ re: re * unit, im: im * unit })) ?? unknown();
}

export function spectralRadius(A: Matrix): number {
  return eigenvalues(A).reduce((largest, { re, im }) => Math.max(largest, Math.hypot(re, im)), 0);
}

/** A unit eigenvector by inverse iteration. Its columns are its real part and, if it has one, its imaginary part. */
export function eigenvector(A: Matrix, { re, im }: Complex): Matrix {
  const n = A.rows;
  // The nudge keeps an exact eigenvalue from making the system singular.
  const shifted = addIdentity(A, -re - 4 * Number.EPSILON * (Math.abs(re) + unitOf(A)));
  const system = im
    ? fromBlocks([
        [shifted, identity(n, im)],
        [identity(n, -im), shifted],
      ])
    : shifted;
  const start = fromFunction(system.rows, 1, (i) => 2 + Math.sin((i + 1) ** 2));
  const factors = lu(system);
  const found = factors ? luSolve(factors, luSolve(factors, start)) : start;
  const parts = scale(1 / frobeniusNorm(found), found);
  return im ? fromBlocks([[block(parts, 0, 0, n, 1), block(parts, n, 0, n, 1)]]) : parts;
}
