// The kernels' memory is scratch: every operation copies its operands in and its result out. That costs
// O(n²) beside O(n³) of work, and it leaves matrices to the garbage collector.
import { kernelBytes } from './generated/kernel-bytes.js';

type Flag = boolean;

/** See `assembly/`. Addresses and strides are in bytes. */
// prettier-ignore
export interface Kernels {
  readonly memory: WebAssembly.Memory;
  workspaceStart(): number;
  pow(base: number, exponent: number): number;
  product(
    m: number, n: number, k: number, alpha: number,
    a: number, aRow: number, aCol: number,
    b: number, bRow: number, bCol: number,
    c: number, cRow: number, accumulate: Flag, upperOnly: Flag,
  ): void;
  solveLower(n: number, m: number, t: number, tRow: number, tCol: number, b: number, bRow: number, unit: Flag): void;
  choleskyUpper(n: number, a: number, row: number): number;
  luColumns(n: number, a: number, weights: number, order: number, first: number, count: number): number;
  gatherRows(rows: number, cols: number, to: number, from: number, order: number): void;
  mirrorUpper(n: number, a: number, clearUpper: Flag): void;
  countNonzeros(a: number, count: number): number;
  sparseProduct(m: number, n: number, k: number, a: number, b: number, c: number, list: number): void;
  solveFactored(n: number, u: number, x: number): void;
  multiplyByPencil(n: number, l: number, d: number, x: number, out: number): void;
  packTerms(count: number, index: number, row: number, column: number, value: number, terms: number): void;
  addKroneckerRow(
    target: number, terms: number, first: number, end: number, count: number,
    d: number, s: number, z: number, table: number,
  ): void;
}

const kernelModule = new WebAssembly.Module(kernelBytes);

/** The kernels, with a memory of their own. */
export function instantiate(): Kernels {
  return new WebAssembly.Instance(kernelModule).exports as unknown as Kernels;
}

export const kernels = instantiate();

/** The address of every operation's result. Its operands follow. */
export const RESULT = kernels.workspaceStart();

/** A tile at the edge of a product reads, and then drops, this many numbers past its operand. */
const OVERREAD_ENTRIES = 1;
const PAGE_BYTES = 65_536;
const LONGEST_CACHED_VIEW = 4096;

let heap = new Float64Array(0);
/** Views of the result by length, since making one costs as much as a small product. */
let resultViews: (Float64Array | undefined)[] = [];

/** Makes room for this many numbers, from `RESULT` on. */
export function reserve(entries: number): void {
  const bytes = RESULT + 8 * (entries + OVERREAD_ENTRIES);
  if (bytes <= 8 * heap.length) return;
  const { memory } = kernels;
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
  heap = new Float64Array(memory.buffer);
  resultViews = new Array<Float64Array | undefined>(LONGEST_CACHED_VIEW + 1);
}

/** Copies numbers to an address, and returns the address after them. */
export function upload(data: Float64Array, address: number): number {
  heap.set(data, address / 8);
  return address + 8 * data.length;
}

/** The result where it lies, valid until the next operation. */
export function resultView(length: number): Float64Array {
  if (length > LONGEST_CACHED_VIEW) return view(RESULT, length);
  return (resultViews[length] ??= view(RESULT, length));
}

export function view(address: number, length: number): Float64Array {
  return heap.subarray(address / 8, address / 8 + length);
}
