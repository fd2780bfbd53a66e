import { ExpressionError } from '../expression-error.js';
import type { Graph } from '../graph/graph.js';
import { inheritedOrientation, matrixValue, type MatrixValue, type Value } from '../language/value.js';
import type { Span } from '../source.js';
import { Arguments, type Builtin } from './builtin.js';
import { constructors } from './constructors.js';
import { entrywise } from './entrywise.js';
import { linearAlgebra } from './linear-algebra.js';
import { reductions } from './reductions.js';
import { shaping } from './shaping.js';

export const builtins: ReadonlyMap<string, Builtin> = new Map(
  [entrywise, reductions, linearAlgebra, constructors, shaping].flatMap((group) => Object.entries(group)),
);

export function callBuiltin(
  graph: Graph,
  name: string,
  builtin: Builtin,
  args: readonly Value[],
  site: Span,
): MatrixValue {
  const [fewest, most] = builtin.arity;
  if (args.length < fewest || args.length > most) throw arityError(name, builtin, args.length, site);
  const result = builtin.call(new Arguments(graph, name, args));
  const orientation = name === 'transpose' ? 'transposed' : inheritedOrientation(result, args);
  return matrixValue(result, givesMask(builtin, args), orientation);
}

function givesMask({ logical }: Builtin, args: readonly Value[]): boolean {
  if (logical === undefined || logical === 'always') return logical === 'always';
  // In max(mask, [], 2) only the first argument is an operand.
  const namesDimension = args.length === 3 && args[1].kind === 'matrix' && args[1].matrix.count === 0;
  const operands = logical === 'like-first' || namesDimension ? args.slice(0, 1) : args;
  return operands.every((value) => value.kind === 'matrix' && value.logical);
}

function arityError(
  name: string,
  { arity: [fewest, most] }: Builtin,
  given: number,
  site: Span,
): ExpressionError {
  const count =
    fewest === most ? `${most}` : most === Infinity ? `at least ${fewest}` : `${fewest} to ${most}`;
  const wanted = `${count} argument${count === '1' || count === 'at least 1' ? '' : 's'}`;
  let hint = '';
  if (given === 0) hint = ' If this is a name of your own, define it.';
  else if (given > most && /\d,\d/.test(site.source.text.slice(site.start, site.end))) {
    hint = ' If that is a decimal comma, write a point.';
  }
  return new ExpressionError(
    'value',
    `${name} is a function that takes ${wanted}, but is given ${given}.${hint}`,
  );
}
