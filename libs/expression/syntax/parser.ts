import { ExpressionError } from '../expression-error.js';
import { limitError, NESTING_LIMIT } from '../limits.js';
import type { Source, Span } from '../source.js';
import { tokenize, type Token } from './tokens.js';
import type { Expression } from './tree.js';
import { unexpected } from './unexpected.js';

/** Binary operators, loosest first. Signs bind tighter than these, and powers and transposes tighter still. */
const levels = ['||', '&&', '|', '&', '< <= > >= == ~=', ':', '+ -', '* / \\ .* ./ .\\'];
const precedence = new Map(levels.flatMap((level, rank) => level.split(' ').map((symbol) => [symbol, rank])));
const RANGE = precedence.get(':')!;
const COMPARISON = precedence.get('<')!;

/** Recursive descent over the expression grammar that MATLAB and Octave share. */
export class Parser {
  private readonly tokens: Token[];
  private at = 0;
  private depth = 0;
  private inMatrix = false;

  constructor(private readonly source: Source) {
    this.tokens = tokenize(source);
  }

  expression(): Expression {
    return this.binary(0);
  }

  /** One side of a comparison. */
  side(): Expression {
    return this.binary(COMPARISON + 1);
  }

  /** Takes the next token if it is one of these symbols. */
  accept(...symbols: string[]): Token | undefined {
    return this.next.kind === 'symbol' && symbols.includes(this.next.value)
      ? this.tokens[this.at++]
      : undefined;
  }

  /** Requires the end of the text, after any semicolons. */
  finish(): void {
    let last = this.at;
    while (this.is(';', last)) last++;
    if (this.tokens[last].kind !== 'eof') throw unexpected(this.tokens, this.at, false);
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private is(symbol: string, at = this.at): boolean {
    return this.tokens[at].value === symbol && this.tokens[at].kind === 'symbol';
  }

  /** Where the last token taken ends. */
  private get end(): number {
    return this.tokens[this.at - 1].end;
  }

  private binary(loosest: number): Expression {
    const { source } = this;
    const { start } = this.next;
    let left = this.signed(false);
    for (;;) {
      const rank = this.next.kind === 'symbol' ? precedence.get(this.next.value) : undefined;
      if (rank === undefined || rank < loosest || this.signStartsEntry()) return left;
      const operatorSpan = this.tokens[this.at++];
      const right = this.binary(rank + 1);
      if (rank === RANGE) {
        const parts = this.accept(':') ? [left, right, this.binary(rank + 1)] : [left, right];
        left = { source, start, end: this.end, kind: 'range', parts };
      } else {
        const operator = operatorSpan.value;
        left = { source, start, end: this.end, kind: 'binary', operator, operatorSpan, left, right };
      }
    }
  }

  /** `[a -b]` has two entries, while `[a - b]` and `[a-b]` have one. */
  private signStartsEntry(): boolean {
    if (!this.inMatrix || !this.next.spaced || !(this.is('-') || this.is('+'))) return false;
    return !this.tokens[this.at + 1].spaced;
  }

  /** An exponent takes signs and indices but no further power or transpose: `a^-b'` is `(a^(-b))'`. */
  private signed(isExponent: boolean): Expression {
    if (!this.is('-') && !this.is('+') && !this.is('~')) return this.postfix(isExponent);
    const sign = this.tokens[this.at++];
    const operand = this.nested(this.inMatrix, () => this.signed(isExponent));
    const { source, start, value: operator } = sign;
    if (operand.kind === 'number' && operator === '-') {
      return { source, start, end: this.end, kind: 'number', value: -operand.value };
    }
    return { source, start, end: this.end, kind: 'unary', operator, operand };
  }

  private postfix(isExponent: boolean): Expression {
    const { source } = this;
    const { start } = this.next;
    let left = this.primary();
    for (;;) {
      if (this.is('(') && !(this.inMatrix && this.next.spaced)) {
        const args = this.enclosed(')', () => this.arguments());
        left = { source, start, end: this.end, kind: 'call', target: left, args };
      } else if (!isExponent && this.is("'")) {
        this.at++;
        left = { source, start, end: this.end, kind: 'unary', operator: "'", operand: left };
      } else if (!isExponent && (this.is('^') || this.is('.^'))) {
        const operatorSpan = this.tokens[this.at++];
        const right = this.signed(true);
        const operator = operatorSpan.value;
        left = { source, start, end: this.end, kind: 'binary', operator, operatorSpan, left, right };
      } else {
        return left;
      }
    }
  }

  private primary(): Expression {
    const { source, start, end, kind, value } = this.next;
    if (kind === 'number' || kind === 'name' || kind === 'text') this.at++;
    if (kind === 'number')
      return { source, start, end, kind, value: readNumber(value, { source, start, end }) };
    if (kind === 'text') return { source, start, end, kind, value };
    if (kind === 'name') {
      return value === 'end'
        ? { source, start, end, kind: 'end' }
        : { source, start, end, kind, name: value };
    }
    if (this.is('(')) return this.enclosed(')', () => this.expression());
    if (this.is('[')) {
      const rows = this.enclosed(']', () => this.rows());
      return { source, start, end: this.end, kind: 'matrix', rows };
    }
    if (this.accept('@')) return this.functionValue(start);
    throw unexpected(this.tokens, this.at, true);
  }

  private functionValue(start: number): Expression {
    const { source } = this;
    if (this.next.kind === 'name') {
      const { value: name, end } = this.tokens[this.at++];
      return { source, start, end, kind: 'handle', name };
    }
    if (!this.is('('))
      throw new ExpressionError('syntax', 'Write a function as @(x) followed by its value.', this.next);
    const parameters = this.enclosed(')', () => this.parameters());
    const body = this.nested(this.inMatrix, () => this.expression());
    return { source, start, end: this.end, kind: 'lambda', parameters, body };
  }

  private parameters(): string[] {
    const names = new Set<string>();
    if (this.is(')')) return [];
    do {
      const { kind, value } = this.next;
      if (!this.is('~') && (kind !== 'name' || value === 'end' || names.has(value))) {
        throw new ExpressionError('syntax', 'The arguments of a function must be distinct names.', this.next);
      }
      // An ignored argument gets a name that no text can spell.
      names.add(kind === 'name' ? value : `~${names.size}`);
      this.at++;
    } while (this.accept(','));
    return [...names];
  }

  private arguments(): Expression[] {
    const args: Expression[] = [];
    if (this.is(')')) return args;
    do {
      const { source, start, end } = this.next;
      const isColon = this.is(':') && (this.is(',', this.at + 1) || this.is(')', this.at + 1));
      if (isColon) this.at++;
      args.push(isColon ? { source, start, end, kind: 'colon' } : this.expression());
    } while (this.accept(','));
    return args;
  }

  private rows(): Expression[][] {
    const rows: Expression[][] = [[]];
    let parted = true;
    while (!this.is(']') && !this.is(')') && this.next.kind !== 'eof') {
      if (this.is(';') || this.is('\n')) {
        this.at++;
        rows.push([]);
        parted = true;
      } else if (this.is(',') && !parted) {
        this.at++;
        parted = true;
      } else {
        if (!parted && !this.next.spaced) throw unexpected(this.tokens, this.at, false);
        rows.at(-1)!.push(this.expression());
        parted = false;
      }
    }
    return rows.filter((row) => row.length > 0);
  }

  /** Parses what stands between the next token, an opening bracket, and its partner. */
  private enclosed<T>(closing: string, contents: () => T): T {
    const opening = this.tokens[this.at++];
    const result = this.nested(closing === ']', contents);
    if (this.accept(closing)) return result;
    if (this.next.kind === 'eof' || this.is(')') || this.is(']')) {
      throw new ExpressionError('syntax', `This "${opening.value}" has no matching "${closing}".`, opening);
    }
    throw unexpected(this.tokens, this.at, false);
  }

  private nested<T>(inMatrix: boolean, contents: () => T): T {
    if (++this.depth > NESTING_LIMIT) {
      throw limitError('nesting', NESTING_LIMIT, 'levels', 'move inner parts into definitions').locate(
        this.next,
      );
    }
    const outer = this.inMatrix;
    this.inMatrix = inMatrix;
    const result = contents();
    this.inMatrix = outer;
    this.depth--;
    return result;
  }
}

function readNumber(digits: string, span: Span): number {
  let value = Number(digits);
  if (Number.isNaN(value)) value = Number(digits.replace(/[dD]/, 'e').replace(/[−–]/, '-'));
  if (value === Infinity) throw new ExpressionError('value', 'This number is too large to represent.', span);
  return value;
}
