import { ONE, ZERO, type Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { isArithmetic, isBinary, Op } from '../graph/operation.js';
import { schedule } from '../graph/schedule.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { blockTangents } from './block-tangents.js';
import { chainProduct, isSteep, partial } from './partial.js';
import { addTangents, NO_TANGENT, scaleTangent, type Tangent } from './tangent.js';
import { pairVariables } from './variables.js';

/** The derivatives of the entries of `f`, one a row, by the entries of `x`, one a column. */
export function jacobian(f: SymbolicMatrix, x: SymbolicMatrix): SymbolicMatrix {
  const result = SymbolicMatrix.zeros(f.graph, f.count, x.count);
  const tangentOf = propagate(
    f.graph,
    [f],
    pairVariables(x, (k) => [k, ONE]),
  );
  f.entries.forEach((entry, row) => {
    const tangent = tangentOf(entry);
    for (let k = 0; k < tangent.length; k += 2) result.entries[row * x.count + tangent[k]] = tangent[k + 1];
  });
  return result;
}

/** The derivative of each of `fs` as `x` moves along `dx`. */
export function directional(
  fs: readonly SymbolicMatrix[],
  x: SymbolicMatrix,
  dx: SymbolicMatrix,
): SymbolicMatrix[] {
  if (dx.count !== x.count) throw new Error(`A ${dx.shape} direction does not fit ${x.shape} variables.`);
  const seeds = pairVariables(x, (k) => (dx.entries[k] === ZERO ? NO_TANGENT : [0, dx.entries[k]]));
  const tangentOf = propagate(x.graph, fs, seeds);
  return fs.map((f) => f.map((entry) => tangentOf(entry)[1] ?? ZERO));
}

/** Forward mode in every direction at once, carrying only the derivatives that are not zero. */
function propagate(
  graph: Graph,
  fs: readonly SymbolicMatrix[],
  seeds: Map<Scalar, Tangent>,
): (node: Scalar) => Tangent {
  const { nodes } = graph;
  const { order, position } = schedule(
    graph,
    fs.map((f) => f.entries),
  );
  const tangents: Tangent[] = [];
  const blocks = new Map<Scalar, Tangent[]>();
  const tangentOf = (node: Scalar): Tangent => tangents[position[node]];
  /** Flags the nodes whose tangent may be infinite. */
  const steep = new Uint8Array(order.length);

  function through(node: Scalar, bySecond: boolean): Tangent {
    const [op, a, b] = [nodes.ops[node], nodes.first[node], nodes.second[node]];
    const tangent = tangentOf(bySecond ? b : a);
    if (tangent.length === 0) return tangent;
    graph.spend(tangent.length / 2);
    const slope = partial(graph, op, bySecond, a, b, node);
    if (slope === ONE) return tangent;
    // A smooth factor that vanishes beats a steep one, as in x*sqrt(x), and so does the slope of 1/(1 + exp(x)).
    // Two steep factors give no such licence.
    const smoothSlope = op === Op.Divide || (op === Op.Multiply && !steep[position[slope]]);
    const tames = smoothSlope && steep[position[bySecond ? b : a]];
    return scaleTangent(graph, tames ? Op.GuardedMultiply : chainProduct(op), slope, tangent);
  }

  for (const node of order) {
    const op = nodes.ops[node];
    let tangent = NO_TANGENT;
    nodes.attributeLike(node, true);
    if (isArithmetic(op)) {
      tangent = through(node, false);
      if (isBinary(op)) tangent = addTangents(graph, tangent, through(node, true));
      const inherited = steep[position[nodes.first[node]]] | steep[position[nodes.second[node]]];
      if (tangent.length > 0) steep[tangents.length] = isSteep(op) ? 1 : inherited;
    } else if (op === Op.Variable) {
      tangent = seeds.get(node) ?? NO_TANGENT;
    } else if (op === Op.Entry) {
      tangent = blocks.get(nodes.first[node])?.[nodes.second[node]] ?? NO_TANGENT;
    } else if (op === Op.Block) {
      const operands = Array.from(graph.blockOf(node).operands, tangentOf);
      if (operands.some((operand) => operand.length > 0))
        blocks.set(node, blockTangents(graph, node, operands));
    }
    tangents.push(tangent);
  }
  nodes.attributeTo(undefined);
  return tangentOf;
}
