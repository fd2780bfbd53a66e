import type { Value as Written } from '#contract';
import {
  ExpressionError,
  listValue,
  matrixValue,
  parseExpression,
  stackHorizontally,
  stackVertically,
  SymbolicMatrix,
  type Expression,
  type Graph,
  type Scope,
  type Value,
} from '#expression';

import { nodesOf } from '../expression-nodes.js';
import { LIMITS } from '../limits.js';
import { child, dotted } from '../pointer.js';
import { FieldError, type Report } from '../report.js';
import { counted } from '../wording.js';

type Entry = number | string;

const isNumber = (entry: unknown): entry is number => typeof entry === 'number';

/** Turns what the user wrote for a value (a number, an expression, a list or a list of rows) into its meaning. */
export class ValueReader {
  // Scenarios read the same fields again, and none of these depends on the definitions.
  private readonly expressions = new Map<string, Expression>();
  private readonly literals = new Map<string, SymbolicMatrix>();

  private readonly names = new Map<string, readonly string[]>();
  private depth = 0;

  constructor(
    private readonly graph: Graph,
    private readonly report: Report,
  ) {}

  read(written: Written | undefined, pointer: string, scope: Scope): Value {
    this.report.relyOn(pointer);
    if (written === undefined) throw new FieldError(pointer, `${dotted(pointer)} is missing.`);
    if (typeof written === 'string') return scope.evaluate(this.parsed(written, pointer));
    if (isNumber(written)) return matrixValue(SymbolicMatrix.scalar(this.graph, written));
    const matrix = this.literal(written, pointer) ?? this.stacked(written, pointer, scope);
    return matrix.cols === 1 && !written.some(Array.isArray) ? listValue(matrix) : matrixValue(matrix);
  }

  /** Every name that a value mentions. A text that does not parse mentions none: it fails wherever it is read. */
  namesIn(written: Written | undefined, pointer: string): readonly string[] {
    if (written === undefined || isNumber(written)) return [];
    const known = this.names.get(pointer);
    if (known) return known;
    const names =
      typeof written === 'string'
        ? this.namesInText(written, pointer)
        : written.flatMap((entry, index) =>
            isNumber(entry) ? [] : this.namesIn(entry, child(pointer, index)),
          );
    this.names.set(pointer, names);
    return names;
  }

  private namesInText(text: string, pointer: string): string[] {
    try {
      return nodesOf(this.parsed(text, pointer)).flatMap((node) => ('name' in node ? [node.name] : []));
    } catch (error) {
      if (error instanceof ExpressionError) return [];
      throw error;
    }
  }

  private parsed(text: string, pointer: string): Expression {
    const expression = this.expressions.get(pointer) ?? parseExpression(text, pointer);
    this.expressions.set(pointer, expression);
    return expression;
  }

  /** The quick way, for a full rectangle of plain numbers. */
  private literal(rows: (Entry | Entry[])[], pointer: string): SymbolicMatrix | undefined {
    const known = this.literals.get(pointer);
    if (known) return known;
    const width = Array.isArray(rows[0]) ? rows[0].length : 1;
    const numbers = new Float64Array(
      rows.every((row) => (Array.isArray(row) ? row.length : 1) === width) ? rows.length * width : 0,
    );
    if (numbers.length === 0) return undefined;
    for (const [index, row] of rows.entries()) {
      const entries = Array.isArray(row) ? row : [row];
      if (!entries.every(isNumber)) return undefined;
      numbers.set(entries, index * width);
    }
    const matrix = SymbolicMatrix.constant(this.graph, rows.length, width, numbers);
    this.literals.set(pointer, matrix);
    return matrix;
  }

  private stacked(rows: (Entry | Entry[])[], pointer: string, scope: Scope): SymbolicMatrix {
    const parts = this.nested(pointer, () =>
      this.report.each(rows, (row, index) =>
        Array.isArray(row)
          ? this.row(row, child(pointer, index), scope)
          : this.entry(row, child(pointer, index), scope),
      ),
    );
    const couldAbut =
      parts.length > 1 &&
      parts.every((part) => part.rows === parts[0].rows) &&
      parts.some((part) => part.count > 1);
    if (couldAbut && !rows.some(Array.isArray)) {
      this.report.advise(
        pointer,
        'A list stacks its entries. To put them side by side, quote the whole list.',
      );
    }
    requireEqual(parts, 'cols', pointer);
    return stackVertically(this.graph, parts);
  }

  /** Lists that wait on other lists through definitions take far more stack than expressions do. */
  private nested<Result>(pointer: string, read: () => Result): Result {
    if (this.depth === LIMITS.nesting) {
      throw new FieldError(pointer, `Lists refer to other lists past the limit of ${LIMITS.nesting} levels.`);
    }
    this.depth++;
    try {
      return read();
    } finally {
      this.depth--;
    }
  }

  private row(entries: Entry[], pointer: string, scope: Scope): SymbolicMatrix {
    const parts = this.report.each(entries, (entry, index) =>
      this.entry(entry, child(pointer, index), scope),
    );
    requireEqual(parts, 'rows', pointer);
    return stackHorizontally(this.graph, parts);
  }

  private entry(entry: Entry, pointer: string, scope: Scope): SymbolicMatrix {
    this.report.relyOn(pointer);
    return isNumber(entry)
      ? SymbolicMatrix.scalar(this.graph, entry)
      : scope.matrix(this.parsed(entry, pointer));
  }
}

/** Empty parts vanish, as they do in MATLAB's brackets. */
function requireEqual(parts: SymbolicMatrix[], extent: 'rows' | 'cols', pointer: string): void {
  const first = parts.findIndex((part) => part.count > 0);
  const odd = parts.findIndex((part) => part.count > 0 && part[extent] !== parts[first][extent]);
  if (odd < 0) return;
  const size = (index: number): string => counted(parts[index][extent], extent === 'rows' ? 'row' : 'column');
  throw new FieldError(
    child(pointer, odd),
    `Entry ${odd + 1} of ${dotted(pointer)} has ${size(odd)}, but entry ${first + 1} has ${size(first)}.`,
  );
}
