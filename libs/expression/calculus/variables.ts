import type { Scalar } from '../graph/node-table.js';
import { Op } from '../graph/operation.js';
import { isScheduled, schedule } from '../graph/schedule.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';

/** Maps each entry of `x`, which must be distinct variables, to something made from its index. */
export function pairVariables<T>(x: SymbolicMatrix, partner: (index: number) => T): Map<Scalar, T> {
  const pairs = new Map<Scalar, T>();
  x.entries.forEach((entry, k) => {
    if (x.graph.nodes.ops[entry] !== Op.Variable || pairs.has(entry)) {
      throw new Error('Expected a matrix of distinct variables.');
    }
    pairs.set(entry, partner(k));
  });
  return pairs;
}

/** Whether any entry of `f` is computed from any entry of `x`. */
export function dependsOn(f: SymbolicMatrix, x: SymbolicMatrix): boolean {
  if (f.isConstant()) return false;
  const reached = schedule(f.graph, [f.entries]);
  return x.entries.some((variable) => isScheduled(reached, variable));
}

/** The names of the variables that `f` is computed from. */
export function variablesOf(f: SymbolicMatrix): string[] {
  if (f.isConstant()) return [];
  const { graph } = f;
  return schedule(graph, [f.entries])
    .order.filter((node) => graph.nodes.ops[node] === Op.Variable)
    .map((variable) => graph.nameOf(variable));
}

const KINKED = new Set([Op.Abs, Op.Sign, Op.Min, Op.Max, Op.Step, Op.Norm, Op.Hypot]);

/** Whether `f` is computed by any operation that has a kink or a jump. */
export function hasKinks(f: SymbolicMatrix): boolean {
  return schedule(f.graph, [f.entries]).order.some((node) => KINKED.has(f.graph.nodes.ops[node]));
}
