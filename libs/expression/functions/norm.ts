import { SingularValueDecomposition } from 'ml-matrix';
import { ONE } from '../graph/graph.js';
import type { Scalar } from '../graph/node-table.js';
import { Op } from '../graph/operation.js';
import { decomposable } from '../matrix/algebra.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import type { Arguments } from './builtin.js';
import { asColumn, foldColumns } from './reductions.js';

/** Enough that the trace bound on a largest eigenvalue, off by log(n)/2^k, is exact to rounding. */
const SQUARINGS = 54;

export function norm(args: Arguments): SymbolicMatrix {
  const { graph } = args;
  const A = args.matrix(0);
  const order = orderOf(args);
  if (A.count === 0) return SymbolicMatrix.scalar(graph, 0);
  const magnitudes = (): SymbolicMatrix => A.map((entry) => graph.apply(Op.Abs, entry));
  const root = (sum: SymbolicMatrix, degree: number): SymbolicMatrix =>
    sum.map((entry) => graph.apply(Op.Power, entry, graph.constant(1 / degree)));

  if (order === 'fro' || (order === 2 && A.isVector)) {
    return foldColumns(asColumn(A.dotTimes(A)), Op.Add).map((sum) => graph.apply(Op.Sqrt, sum));
  }
  if (A.isVector) {
    if (Math.abs(order) === Infinity) return foldColumns(asColumn(magnitudes()), order > 0 ? Op.Max : Op.Min);
    if (order <= 0) throw args.refuse('unsupported', 'needs a positive order');
    const powers = magnitudes().map((entry) => graph.apply(Op.Power, entry, graph.constant(order)));
    return root(foldColumns(asColumn(powers), Op.Add), order);
  }
  if (order === 2) return SymbolicMatrix.of(graph, largestSingularValue(A));
  if (order !== 1 && order !== Infinity)
    throw args.refuse('unsupported', "of a matrix takes 1, 2, Inf or 'fro'");
  const sums = foldColumns(order === 1 ? magnitudes() : magnitudes().transpose(), Op.Add);
  return foldColumns(sums.transpose(), Op.Max);
}

function orderOf(args: Arguments): number | 'fro' {
  const option = args.option(1);
  if (option === 'fro') return option;
  if (option === 'inf') return Infinity;
  if (args.count === 1) return 2;
  args.scalar(1);
  return args.numbers(1)[0];
}

export function traceOf(A: SymbolicMatrix): Scalar {
  const entries = SymbolicMatrix.build(A.graph, A.rows, 1, (i) => A.get(i, i));
  return foldColumns(entries, Op.Add).entries[0];
}

/**
 * Where `A` varies, this is the limit of `tr((A'A)^m)^(1/2m)`, reached by squaring with the trace scaled to 1.
 * It has no branches, so it is differentiated like any other expression.
 */
function largestSingularValue(A: SymbolicMatrix): Scalar {
  const { graph } = A;
  const values = A.values();
  if (values?.every(Number.isFinite)) {
    const options = { computeLeftSingularVectors: false, computeRightSingularVectors: false };
    const tall = A.rows < A.cols ? decomposable(A, values).transpose() : decomposable(A, values);
    return graph.constant(new SingularValueDecomposition(tall, options).norm2);
  }
  let power = A.rows < A.cols ? A.times(A.transpose()) : A.transpose().times(A);
  const traces: Scalar[] = [];
  for (let k = 0; k < SQUARINGS; k++) {
    traces.push(traceOf(power));
    const scaled = power.dotTimes(SymbolicMatrix.of(graph, graph.apply(Op.GuardedReciprocal, traces[k])));
    power = scaled.times(scaled);
  }
  return traces.reduceRight((rest, trace) => graph.apply(Op.Norm, graph.mul(trace, rest)), ONE);
}
