// Where the numbers of matrices live. V8 answers every 64 MB of new buffers with a full collection, on helper
// threads that take the cores from other solves, so few buffers are made.

const SLAB_ENTRIES = 16_384;
/** The scratch memory grows to what work has asked for, up to this: about a Riccati solve of 200 states. */
const MOST_SCRATCH_ENTRIES = 4 * 2 ** 20;
/** V8 keeps arrays up to this length on its own heap, where they are cheap. */
const ON_HEAP_ENTRIES = 8;

let slab = new ArrayBuffer(0);
let slabUsed = SLAB_ENTRIES;
let scratch = new Float64Array(0);
/** What the work in progress has asked for, whether or not it fitted. Infinite outside `inScratch`. */
let scratchAsked = Infinity;

/** A zeroed array. Small ones are cut from a slab, as Node's Buffers are, and no part of it is handed out twice. */
export function allocate(length: number): Float64Array {
  if (length <= ON_HEAP_ENTRIES) return new Float64Array(length);
  scratchAsked += length;
  if (scratchAsked <= scratch.length)
    return new Float64Array(scratch.buffer, 8 * (scratchAsked - length), length).fill(0);
  if (length > SLAB_ENTRIES / 4) return new Float64Array(length);
  if (slabUsed + length > SLAB_ENTRIES) {
    slab = new ArrayBuffer(8 * SLAB_ENTRIES);
    slabUsed = 0;
  }
  const data = new Float64Array(slab, 8 * slabUsed, length);
  slabUsed += length;
  return data;
}

/**
 * Runs `work` on memory that the next call uses again, and copies its result out. So the result must be plain
 * data, and `work` may leave no other matrix behind, in a cache for one.
 */
export function inScratch<Result>(work: () => Result): Result {
  if (scratchAsked !== Infinity) return work();
  scratchAsked = 0;
  let result: Result;
  try {
    result = work();
  } finally {
    if (scratch.length < Math.min(scratchAsked, MOST_SCRATCH_ENTRIES)) {
      scratch = new Float64Array(Math.min(2 * scratchAsked, MOST_SCRATCH_ENTRIES));
    }
    scratchAsked = Infinity;
  }
  return copyOut(result, new Map()) as Result;
}

function copyOut(value: unknown, copies: Map<object, unknown>): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (!copies.has(value)) copies.set(value, copyOf(value, copies));
  return copies.get(value);
}

function copyOf(value: object, copies: Map<object, unknown>): object {
  if (value instanceof Float64Array) {
    const copy = allocate(value.length);
    copy.set(value);
    return copy;
  }
  if (ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((entry) => copyOut(entry, copies));
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    throw new TypeError(`A ${value.constructor.name} cannot leave the scratch memory.`);
  }
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, copyOut(entry, copies)]));
}
