import { ExpressionError } from '../expression-error.js';
import { COST, defaultLimits, limitError, type Limits } from '../limits.js';
import { describeFault } from './describe-fault.js';
import { mixHash, NodeTable, type Scalar } from './node-table.js';
import { compute, isBinary, isCommutative, Op, type Arithmetic } from './operation.js';

export const ZERO: Scalar = 0;
export const ONE: Scalar = 1;
const MINUS_ONE: Scalar = 2;

/** How many nodes are looked at to recognise a sum of squares. */
const SQUARES_SEARCH = 4096;

/**
 * A matrix operation that stays whole, and is run by a numeric kernel. An inverse must, because the choice of
 * pivots depends on the numbers; a large product does, because it would take n³ nodes.
 */
export interface Block {
  readonly kind: 'product' | 'inverse';
  /** The result is `rows × cols`, and a product sums over `inner`. */
  readonly rows: number;
  readonly inner: number;
  readonly cols: number;
  /** The entries of each operand in turn, row by row. */
  readonly operands: Int32Array;
}

/**
 * Scalar expressions with shared subexpressions, after the SX graph of CasADi. Constants and zeros are folded
 * as nodes are made, by rules that leave every finite result the same to the last bit or two.
 */
export class Graph implements Arithmetic {
  readonly limits: Limits;
  readonly nodes: NodeTable;
  /** While set, constants that fold to NaN are refused, because a person wrote them. */
  refusesNaN = false;

  private readonly variableNames: string[] = [];
  private readonly blocks: Block[] = [];
  private readonly blocksByHash = new Map<number, number>();
  private work = 0;

  constructor(limits: Partial<Limits> = {}) {
    this.limits = { ...defaultLimits, ...limits };
    this.nodes = new NodeTable(this.limits);
    for (const value of [0, 1, -1]) this.nodes.constant(value);
  }

  get size(): number {
    return this.nodes.size;
  }

  /** Counts work that is about to be done against the limit. */
  spend(steps: number): void {
    this.work += steps;
    if (this.work + COST.node * this.nodes.lookups > this.limits.work) {
      throw limitError('total work', this.limits.work, 'steps', 'use fewer or smaller matrix operations');
    }
  }

  constant(value: number): Scalar {
    if (value === 0) return ZERO;
    if (value === 1) return ONE;
    if (this.refusesNaN && Number.isNaN(value))
      throw new ExpressionError('value', 'The result is not a number.');
    return this.nodes.constant(value);
  }

  /** A new variable, distinct from every other whatever its name. */
  variable(name: string): Scalar {
    let hash: number = Op.Variable;
    for (let i = 0; i < name.length; i++) hash = mixHash(hash, name.charCodeAt(i));
    return this.nodes.intern(Op.Variable, this.variableNames.push(name) - 1, 0, hash);
  }

  isConstant(a: Scalar): boolean {
    return this.nodes.ops[a] === Op.Constant;
  }

  constantValue(a: Scalar): number | undefined {
    return this.isConstant(a) ? this.nodes.values[a] : undefined;
  }

  nameOf(variable: Scalar): string {
    return this.variableNames[this.nodes.first[variable]];
  }

  add(a: Scalar, b: Scalar): Scalar {
    if (a === ZERO) return b;
    if (b === ZERO) return a;
    const { ops, first } = this.nodes;
    if (ops[b] === Op.Negate) return this.sub(a, first[b]);
    if (ops[a] === Op.Negate) return this.sub(b, first[a]);
    return this.fold(Op.Add, a, b);
  }

  sub(a: Scalar, b: Scalar): Scalar {
    if (b === ZERO) return a;
    if (a === ZERO) return this.neg(b);
    if (a === b && !this.isConstant(a)) return ZERO;
    const { ops, first } = this.nodes;
    if (ops[b] === Op.Negate) return this.add(a, first[b]);
    if (ops[a] === Op.Negate) return this.neg(this.add(first[a], b));
    return this.fold(Op.Subtract, a, b);
  }

  mul(a: Scalar, b: Scalar): Scalar {
    const { ops, first } = this.nodes;
    if (ops[a] === Op.Constant && ops[b] === Op.Constant) return this.fold(Op.Multiply, a, b);
    if (a === ZERO || b === ZERO) return ZERO;
    if (a === ONE) return b;
    if (b === ONE) return a;
    if (a === MINUS_ONE) return this.neg(b);
    if (b === MINUS_ONE) return this.neg(a);
    if (ops[a] === Op.Negate) return this.neg(this.mul(first[a], b));
    if (ops[b] === Op.Negate) return this.neg(this.mul(a, first[b]));
    // Squaring removes a kink or an infinite slope, and the derivatives must see that.
    if (a === b && (ops[a] === Op.Norm || ops[a] === Op.Sqrt)) return first[a];
    if (a === b && ops[a] === Op.Abs) return this.mul(first[a], first[a]);
    return this.fold(Op.Multiply, a, b);
  }

  div(a: Scalar, b: Scalar): Scalar {
    if (b === ONE) return a;
    if (a === ZERO && b !== ZERO) return ZERO;
    if (this.nodes.ops[a] === Op.Negate) return this.neg(this.div(this.nodes.first[a], b));
    return this.fold(Op.Divide, a, b);
  }

  neg(a: Scalar): Scalar {
    return this.nodes.ops[a] === Op.Negate ? this.nodes.first[a] : this.fold(Op.Negate, a, a);
  }

  apply(op: Op, a: Scalar, b: Scalar = a): Scalar {
    switch (op) {
      case Op.Add:
        return this.add(a, b);
      case Op.Subtract:
        return this.sub(a, b);
      case Op.Multiply:
        return this.mul(a, b);
      case Op.Divide:
        return this.div(a, b);
      case Op.Negate:
        return this.neg(a);
      case Op.Power:
        return this.power(a, b);
      case Op.Sqrt:
        return this.fold(this.isSumOfSquares(a) ? Op.Norm : Op.Sqrt, a, a);
      case Op.GuardedMultiply:
        if (a === ZERO || b === ZERO) return ZERO;
        return this.isFiniteConstant(a) || this.isFiniteConstant(b) ? this.mul(a, b) : this.fold(op, a, b);
      default:
        return this.fold(op, a, isBinary(op) ? b : a);
    }
  }

  /** The node of a whole block. Its result is read through `entry`. */
  block(block: Block): Scalar {
    const { kind, rows, cols, operands } = block;
    let hash = mixHash(mixHash(kind.length, rows), cols);
    for (const operand of operands) hash = mixHash(hash, this.nodes.hashes[operand]);
    let index = this.blocksByHash.get(hash);
    if (index === undefined || !isSameBlock(this.blocks[index], block)) {
      index = this.blocks.push(block) - 1;
      this.blocksByHash.set(hash, index);
    }
    return this.nodes.intern(Op.Block, index, 0, hash);
  }

  blockOf(node: Scalar): Block {
    return this.blocks[this.nodes.first[node]];
  }

  entry(block: Scalar, index: number): Scalar {
    return this.nodes.intern(Op.Entry, block, index, mixHash(this.nodes.hashes[block], index));
  }

  private power(base: Scalar, exponent: Scalar): Scalar {
    if (!this.isConstant(base)) {
      const value = this.constantValue(exponent);
      if (value === 0) return ONE;
      if (value === 1) return base;
      if (value === 0.5) return this.apply(Op.Sqrt, base);
      if (value === 2) return this.mul(base, base);
      if (value === 3) return this.mul(this.mul(base, base), base);
      if (value === -1) return this.div(ONE, base);
    }
    return this.fold(Op.Power, base, exponent);
  }

  private fold(op: Op, a: Scalar, b: Scalar): Scalar {
    const { ops, values, hashes } = this.nodes;
    if (ops[a] === Op.Constant && ops[b] === Op.Constant) {
      const value = compute(op, values[a], values[b]);
      if (this.refusesNaN && Number.isNaN(value)) {
        throw new ExpressionError(
          'value',
          `This has no real value: ${describeFault(op, values[a], values[b])}.`,
        );
      }
      return this.constant(value);
    }
    const swap = isCommutative(op) && hashes[a] > hashes[b];
    return swap ? this.nodes.operation(op, b, a) : this.nodes.operation(op, a, b);
  }

  private isFiniteConstant(a: Scalar): boolean {
    return this.isConstant(a) && Number.isFinite(this.nodes.values[a]);
  }

  private isSumOfSquares(root: Scalar): boolean {
    const { ops, first, second, values } = this.nodes;
    const pending = [root];
    for (let seen = 0; pending.length > 0; seen++) {
      const node = pending.pop()!;
      const op = ops[node];
      this.spend(1);
      if (seen > SQUARES_SEARCH) return false;
      if (op === Op.Multiply && first[node] === second[node]) continue;
      if (op === Op.Add || op === Op.Multiply || op === Op.Divide) pending.push(first[node], second[node]);
      else if (op !== Op.Constant || values[node] < 0) return false;
    }
    return true;
  }
}

function isSameBlock(a: Block, b: Block): boolean {
  return (
    a.kind === b.kind &&
    a.rows === b.rows &&
    a.inner === b.inner &&
    a.cols === b.cols &&
    a.operands.every((operand, i) => operand === b.operands[i])
  );
}
