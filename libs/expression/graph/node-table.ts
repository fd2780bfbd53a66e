import { limitError, type Limits } from '../limits.js';
import type { Span } from '../source.js';
import { isArithmetic, Op } from './operation.js';

/** A scalar expression: the index of its node in a graph. */
export type Scalar = number;

/** The text that a node stands for, or whose derivative it is part of. */
export interface Origin {
  readonly span: Span;
  readonly derivative: boolean;
}

const INITIAL_CAPACITY = 1024;
const EMPTY = -1;

const floatBits = new Float64Array(1);
const floatWords = new Int32Array(floatBits.buffer);

export function mixHash(hash: number, word: number): number {
  const mixed = Math.imul(((hash << 13) | (hash >>> 19)) ^ word, 0x9e3779b1) + 0x7f4a7c15;
  return mixed ^ (mixed >>> 15);
}

function enlarged<T extends Uint8Array | Int32Array | Float64Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

/**
 * The nodes of a graph in flat arrays, each stored once. A node's hash comes from its structure alone, never
 * from indices, so whatever is ordered by it does not depend on what else the graph has been used for.
 */
export class NodeTable {
  size = 0;
  /** How often a node has been looked up or made. */
  lookups = 0;
  ops = new Uint8Array(INITIAL_CAPACITY);
  first = new Int32Array(INITIAL_CAPACITY);
  second = new Int32Array(INITIAL_CAPACITY);
  values = new Float64Array(INITIAL_CAPACITY);
  hashes = new Int32Array(INITIAL_CAPACITY);
  /** Stamped on each new node: twice the index of a span, plus one within a derivative. */
  currentOrigin = EMPTY;

  private origins = new Int32Array(INITIAL_CAPACITY);
  private buckets = new Int32Array(2 * INITIAL_CAPACITY).fill(EMPTY);
  private readonly spans: Span[] = [];
  private spanUsed = false;

  constructor(private readonly limits: Limits) {}

  constant(value: number): Scalar {
    // Adding zero turns -0 into 0.
    floatBits[0] = value + 0;
    const [low, high] = value === value ? [floatWords[0], floatWords[1]] : [-1, -1];
    const node = this.intern(Op.Constant, low, high, mixHash(mixHash(Op.Constant, low), high));
    this.values[node] = floatBits[0];
    return node;
  }

  /** An operation of one operand is stored with that operand twice. */
  operation(op: Op, a: Scalar, b: Scalar): Scalar {
    return this.intern(op, a, b, mixHash(mixHash(mixHash(0, op), this.hashes[a]), this.hashes[b]));
  }

  intern(op: Op, a: number, b: number, hash: number): Scalar {
    const { buckets, ops, first, second } = this;
    this.lookups++;
    const mask = buckets.length - 1;
    let bucket = hash & mask;
    for (let node = buckets[bucket]; node !== EMPTY; node = buckets[bucket]) {
      if (first[node] === a && second[node] === b && ops[node] === op) return node;
      bucket = (bucket + 1) & mask;
    }
    if (this.size >= this.limits.graphNodes) {
      throw limitError('graph size', this.limits.graphNodes, 'nodes', 'simplify the model');
    }
    const node = this.size++;
    buckets[bucket] = node;
    ops[node] = op;
    first[node] = a;
    second[node] = b;
    this.hashes[node] = hash;
    this.origins[node] = this.currentOrigin;
    this.spanUsed ||= isArithmetic(op) || op === Op.Block;
    if (this.size === ops.length) this.grow();
    return node;
  }

  /** Attributes the nodes made from now on to a text, or to none. */
  attributeTo(span: Span | undefined): void {
    if (!span) {
      this.currentOrigin = EMPTY;
      return;
    }
    // Most operations are on constants and make no node worth tracing, so their slot is used again.
    if (!this.spanUsed) this.spans.pop();
    this.currentOrigin = 2 * (this.spans.push(span) - 1);
    this.spanUsed = false;
  }

  /** Attributes the nodes made from now on to the same text as `node`. */
  attributeLike(node: Scalar, derivative: boolean): void {
    this.currentOrigin = this.origins[node] | (derivative ? 1 : 0);
  }

  originOf(node: Scalar): Origin | undefined {
    const origin = this.origins[node];
    return origin === EMPTY ? undefined : { span: this.spans[origin >> 1], derivative: (origin & 1) === 1 };
  }

  private grow(): void {
    const capacity = 2 * this.size;
    this.ops = enlarged(this.ops, new Uint8Array(capacity));
    this.first = enlarged(this.first, new Int32Array(capacity));
    this.second = enlarged(this.second, new Int32Array(capacity));
    this.values = enlarged(this.values, new Float64Array(capacity));
    this.hashes = enlarged(this.hashes, new Int32Array(capacity));
    this.origins = enlarged(this.origins, new Int32Array(capacity));
    const buckets = (this.buckets = new Int32Array(2 * capacity).fill(EMPTY));
    const mask = buckets.length - 1;
    for (let node = 0; node < this.size; node++) {
      let bucket = this.hashes[node] & mask;
      while (buckets[bucket] !== EMPTY) bucket = (bucket + 1) & mask;
      buckets[bucket] = node;
    }
  }
}
