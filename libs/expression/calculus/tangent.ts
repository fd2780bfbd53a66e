import { ZERO, type Graph } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import type { Op } from '../graph/operation.js';

/** The nonzero derivatives of one scalar: a direction and then its derivative, by ascending direction. */
export type Tangent = readonly number[];

export const NO_TANGENT: Tangent = [];

export function scaleTangent(graph: Graph, product: Op, factor: Scalar, tangent: Tangent): Tangent {
  const scaled: number[] = [];
  for (let k = 0; k < tangent.length; k += 2) {
    const value = graph.apply(product, factor, tangent[k + 1]);
    if (value !== ZERO) scaled.push(tangent[k], value);
  }
  return scaled;
}

export function addTangents(graph: Graph, a: Tangent, b: Tangent): Tangent {
  if (a.length === 0) return b;
  if (b.length === 0) return a;
  const sum: number[] = [];
  let [i, j] = [0, 0];
  while (i < a.length || j < b.length) {
    if (j === b.length || (i < a.length && a[i] < b[j])) {
      sum.push(a[i++], a[i++]);
    } else if (i === a.length || b[j] < a[i]) {
      sum.push(b[j++], b[j++]);
    } else {
      const value = graph.add(a[i + 1], b[j + 1]);
      if (value !== ZERO) sum.push(a[i], value);
      i += 2;
      j += 2;
    }
  }
  return sum;
}
