import { ExpressionError } from '../expression-error.js';
import type { Graph } from '../graph/graph.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { placeOf, type Place, type Span } from '../source.js';
import type { Expression } from '../syntax/tree.js';
import { Evaluator } from './evaluator.js';
import { requireMatrix, type Value } from './value.js';

export interface ExpressionWarning extends Place {
  readonly code: 'list-broadcast';
  readonly message: string;
}

/** Beyond this many, a warning would only repeat the lesson. */
const MOST_WARNINGS = 20;
const LONGEST_CYCLE_SHOWN = 12;

/** The names that expressions may use. Each is worked out when first needed, so their order does not matter. */
export class Scope {
  private readonly definitions = new Map<string, () => Value>();
  private readonly outcomes = new Map<string, { value: Value } | { error: unknown }>();
  private readonly underway = new Set<string>();
  private readonly warned = new Set<Span>();
  private readonly evaluator: Evaluator;

  constructor(
    readonly graph: Graph,
    private readonly onWarning?: (warning: ExpressionWarning) => void,
  ) {
    this.evaluator = new Evaluator(graph, {
      lookup: (name) => this.lookup(name),
      names: () => this.definitions.keys(),
      noteBroadcast: (left, right, span) => this.noteBroadcast(left, right, span),
    });
  }

  /** The name hides any built-in one. */
  define(name: string, compute: () => Value): void {
    this.definitions.set(name, compute);
    this.outcomes.delete(name);
  }

  /** A definition that fails throws the very same error at every use, so that it can be reported once. */
  lookup(name: string): Value | undefined {
    const outcome = this.outcomes.get(name) ?? this.resolve(name);
    if (outcome && 'error' in outcome) throw outcome.error;
    return outcome?.value;
  }

  evaluate(expression: Expression): Value {
    const { graph } = this;
    const { refusesNaN } = graph;
    graph.refusesNaN = true;
    try {
      return this.evaluator.value(expression);
    } finally {
      graph.refusesNaN = refusesNaN;
      graph.nodes.attributeTo(undefined);
    }
  }

  /** Evaluates an expression that must not be a function. */
  matrix(expression: Expression): SymbolicMatrix {
    return requireMatrix(this.evaluate(expression), expression).matrix;
  }

  private resolve(name: string): { value: Value } | { error: unknown } | undefined {
    const compute = this.definitions.get(name);
    if (!compute) return undefined;
    if (this.underway.has(name)) throw this.cycleThrough(name);
    this.underway.add(name);
    try {
      this.outcomes.set(name, { value: compute() });
    } catch (error) {
      this.outcomes.set(name, { error });
    }
    this.underway.delete(name);
    return this.outcomes.get(name);
  }

  private cycleThrough(name: string): ExpressionError {
    const path = [...this.underway];
    const cycle = path.slice(path.indexOf(name));
    if (cycle.length > LONGEST_CYCLE_SHOWN) cycle.splice(LONGEST_CYCLE_SHOWN, cycle.length, '…');
    return new ExpressionError('cycle', `These definitions form a cycle: ${[...cycle, name].join(' → ')}.`);
  }

  private noteBroadcast(left: Value, right: Value, span: Span): void {
    if (left.kind !== 'matrix' || right.kind !== 'matrix') return;
    const [column, row] = left.orientation === 'list' ? [left, right] : [right, left];
    if (column.orientation !== 'list' || row.orientation === 'transposed') return;
    if (row.matrix.rows !== 1 || row.matrix.cols <= 1) return;
    if (this.warned.has(span) || this.warned.size === MOST_WARNINGS) return;
    this.warned.add(span);
    const message =
      `Lists, parameters, states and inputs are columns, so this combines a ${column.matrix.shape} column with a ${row.matrix.shape} row ` +
      `and gives a ${column.matrix.rows}×${row.matrix.cols} matrix. If a vector was meant, transpose one of them.`;
    this.onWarning?.({ code: 'list-broadcast', message, ...placeOf(span) });
  }
}
