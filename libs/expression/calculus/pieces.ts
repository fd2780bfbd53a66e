// An expression with kinks as the largest of several without: |a| + max(b, c) is the largest of ±a + b and
// ±a + c. A bound on it is then a bound on each piece, which a solver for smooth constraints can meet exactly.
import type { Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { Op } from '../graph/operation.js';

/** A kink that lies under more sums than this is left as it is. */
const DEEPEST = 500;

/** How many pieces there are, which is known before any is built. */
interface Pieces {
  readonly count: number;
  build(): Scalar[];
}

/**
 * Expressions whose largest is `root`, or for a `side` of -1 whose smallest is. It is `root` alone if it has no
 * kink that points that way, or more than `most` pieces.
 */
export function smoothPieces(graph: Graph, root: Scalar, side: 1 | -1, most: number): Scalar[] {
  const known = new Map<number, Pieces>();

  function piecesOf(node: Scalar, sign: number, depth: number): Pieces {
    const key = 2 * node + Number(sign > 0);
    if (!known.has(key)) {
      const split = depth < DEEPEST ? splitOf(node, sign, depth + 1) : null;
      let built: Scalar[] | undefined;
      known.set(
        key,
        split && split.count > 1
          ? { count: split.count, build: () => (built ??= split.build()) }
          : { count: 1, build: () => [node] },
      );
    }
    return known.get(key)!;
  }

  function splitOf(node: Scalar, sign: number, depth: number): Pieces | null {
    const [op, a, b] = [graph.nodes.ops[node], graph.nodes.first[node], graph.nodes.second[node]];
    const of = (operand: Scalar, slope = 1): Pieces => piecesOf(operand, sign * slope, depth);
    const paired = (left: Pieces, right: Pieces): Pieces => ({
      count: left.count * right.count,
      build: () => left.build().flatMap((x) => right.build().map((y) => graph.apply(op, x, y))),
    });
    const negated = (pieces: Pieces): Pieces => ({
      count: pieces.count,
      build: () => pieces.build().map((x) => graph.neg(x)),
    });
    const joined = (left: Pieces, right: Pieces): Pieces => ({
      count: left.count + right.count,
      build: () => [...left.build(), ...right.build()],
    });
    graph.spend(1);
    switch (op) {
      case Op.Max:
      case Op.Min:
        if ([a, b].some((operand) => !Number.isFinite(graph.constantValue(operand) ?? 0))) return null;
        return sign > 0 === (op === Op.Max) ? joined(of(a), of(b)) : null;
      case Op.Abs:
        return sign > 0 ? joined(of(a), negated(of(a, -1))) : null;
      case Op.Negate:
        return negated(of(a, -1));
      case Op.Add:
        return paired(of(a), of(b));
      case Op.Subtract:
        return paired(of(a), of(b, -1));
      case Op.Multiply:
      case Op.Divide: {
        const [first, second] = [graph.constantValue(a), graph.constantValue(b)];
        if (second) return paired(of(a, Math.sign(second)), of(b));
        return first && op === Op.Multiply ? paired(of(a), of(b, Math.sign(first))) : null;
      }
      default:
        return null;
    }
  }

  const pieces = piecesOf(root, side, 0);
  return pieces.count <= most ? [...new Set(pieces.build())] : [root];
}
