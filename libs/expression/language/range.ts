import { ExpressionError } from '../expression-error.js';
import { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { requireConstant } from './value.js';

/** `first:limit` or `first:step:limit`. */
export function range(parts: readonly SymbolicMatrix[]): SymbolicMatrix {
  const { graph } = parts[0];
  const wide = parts.find((part) => part.count > 1);
  if (wide) throw new ExpressionError('size', `A range needs 1×1 ends and step, but one is ${wide.shape}.`);
  if (parts.some((part) => part.count === 0)) return SymbolicMatrix.zeros(graph, 1, 0);
  const values = parts.map(
    (part) => requireConstant(part, 'A range', 'For points that move, use linspace.')[0],
  );
  const [first, step, limit] = values.length === 3 ? values : [values[0], 1, values[1]];
  if (!values.every(Number.isFinite)) throw new ExpressionError('value', 'A range must be finite.');
  if (step === 0 || (limit - first) / step < 0) return SymbolicMatrix.zeros(graph, 1, 0);

  // A last point that passes the limit by rounding alone, as in 0:0.1:0.3, is the limit.
  const nearest = Math.round((limit - first) / step);
  const slack = 3 * Number.EPSILON * Math.max(Math.abs(first), Math.abs(limit));
  const steps =
    Math.abs(first + nearest * step - limit) <= slack ? nearest : Math.floor((limit - first) / step);
  const clamp = step > 0 ? Math.min : Math.max;
  return SymbolicMatrix.build(graph, 1, steps + 1, (_, k) => graph.constant(clamp(first + k * step, limit)));
}
