import { ExpressionError } from '../expression-error.js';
import { limitError, TOKEN_LIMIT } from '../limits.js';
import { quote, type Source, type Span } from '../source.js';

export interface Token extends Span {
  readonly kind: 'number' | 'name' | 'text' | 'symbol' | 'eof';
  /** A symbol in its plain spelling, a name, the digits of a number, or the contents of a text. */
  readonly value: string;
  /** Between square brackets, a space can part two entries. */
  readonly spaced: boolean;
}

const NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*/uy;
// The dot in `1./x`, `1.'` and `1...` belongs to what follows it.
const NUMBER = /(?:\d+(?:\.(?![*/\\^']|\.\.)\d*)?|\.\d+)(?:[eEdD][-+−–]?\d+)?/y;
const SYMBOL = /\.?\*\*|\.[*/\\^'’′]|[<>=~!]=|&&|\|\||[-+*/\\^'<>=~!&|:,;@()[\]−–‐‑﹣－×·⋅∗’′≤≥≠]/y;
const TEXT = /['‘’]([^'‘’\r\n]*)['’]|["“]([^"”\r\n]*)["”]/y;
const LINE_BREAK = /\r\n?|[\n\u0085\u2028\u2029]/y;
const BLANK = /[\t\v\f\p{Zs}]+|(?:\.\.\.|…)[^\r\n]*(?:\r\n?|\n)?/uy;
const INVISIBLE = /[\u200B-\u200F\u2060\uFEFF]+/y;
const COMMENT = /[%#][^\r\n]*/y;
const WHOLE_LINE_COMMENT = /[ \t]*[%#][^\r\n]*(?:\r\n?|\n)/y;
const COMMENT_FENCE = /[ \t]*[%#]([{}])[ \t]*(?:\r\n?|\n|$)/y;
const LINE = /[^\r\n]*(?:\r\n?|\n|$)/y;

const spellings = new Map<string, string>([
  ...[...'−–‐‑﹣－'].map((dash) => [dash, '-'] as const),
  ...[...'×·⋅∗'].map((cross) => [cross, '*'] as const),
  ...['’', '′', ".'", '.’', '.′'].map((prime) => [prime, "'"] as const),
  ...Object.entries({ '**': '^', '.**': '.^', '!': '~', '!=': '~=', '≠': '~=', '≤': '<=', '≥': '>=' }),
]);

export function isName(text: string): boolean {
  NAME.lastIndex = 0;
  return text !== 'end' && NAME.test(text) && NAME.lastIndex === text.length;
}

/** Splits a text into tokens. A line break is one only where it ends a row of a matrix. */
export function tokenize(source: Source): Token[] {
  const { text } = source;
  const tokens: Token[] = [];
  const open: string[] = [];
  let at = 0;
  let spaced = false;

  function accept(pattern: RegExp): boolean {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  }

  function emit(kind: Token['kind'], start: number, value: string): void {
    if (tokens.length === TOKEN_LIMIT) {
      const error = limitError(
        'text length',
        TOKEN_LIMIT,
        'numbers, names and symbols',
        'split the text into definitions',
      );
      throw error.locate({ source, start, end: at });
    }
    tokens.push({ source, start, end: at, kind, value, spaced });
    spaced = false;
  }

  function quoteTransposes(): boolean {
    const last = tokens.at(-1);
    if (!last || (spaced && open.at(-1) === '[')) return false;
    return last.kind !== 'symbol' || last.value === ')' || last.value === ']' || last.value === "'";
  }

  /** Whole lines of comment vanish with their line break, so they may interrupt a continued line. */
  function skipCommentLines(): void {
    for (let depth = 0; at < text.length;) {
      COMMENT_FENCE.lastIndex = at;
      const fence = COMMENT_FENCE.exec(text)?.[1];
      if (fence) depth = Math.max(0, depth + (fence === '{' ? 1 : -1));
      if (!accept(fence || depth > 0 ? LINE : WHOLE_LINE_COMMENT)) return;
    }
  }

  while (at < text.length) {
    if (at === 0 || text[at - 1] === '\n' || text[at - 1] === '\r') skipCommentLines();
    const start = at;
    if (at === text.length) break;
    if (accept(BLANK)) {
      spaced = true;
    } else if (accept(NUMBER)) {
      emit('number', start, text.slice(start, at));
    } else if (accept(NAME)) {
      emit('name', start, text.slice(start, at));
    } else if (`'‘’"“`.includes(text[at]) && !(`'’`.includes(text[at]) && quoteTransposes())) {
      if (!accept(TEXT)) throw unreadable(source, start);
      emit('text', start, text.slice(start + 1, at - 1));
    } else if (accept(SYMBOL)) {
      const symbol = text.slice(start, at);
      if (symbol === '(' || symbol === '[') open.push(symbol);
      else if (symbol === ')' || symbol === ']') open.pop();
      emit('symbol', start, spellings.get(symbol) ?? symbol);
    } else if (accept(LINE_BREAK)) {
      if (open.at(-1) === '[') emit('symbol', start, '\n');
      spaced = true;
    } else if (!accept(COMMENT) && !accept(INVISIBLE)) {
      throw unreadable(source, start);
    }
  }
  emit('eof', at, '');
  return tokens;
}

function unreadable(source: Source, start: number): ExpressionError {
  const point = source.text.codePointAt(start)!;
  const character = String.fromCodePoint(point);
  const span = { source, start, end: start + character.length };
  const code = `U+${point.toString(16).toUpperCase().padStart(4, '0')}`;
  const message = `The character ${quote(span)} (${code}) has no meaning here.${hintFor(character)}`;
  return new ExpressionError('syntax', message, span);
}

function hintFor(character: string): string {
  if (`'‘’"“`.includes(character))
    return ' To transpose, put the quote right after the value, with no space.';
  if ('{}'.includes(character)) return ' Cell arrays are not supported: write a matrix in square brackets.';
  if (character === '.')
    return ' Structures and modules are not supported: write k for p.k, and sin for np.sin.';
  if (/\p{No}/u.test(character)) return ' Write a power as x^2 and a fraction as 1/2.';
  if (character === '°') return ' Write an angle in degrees as deg2rad(30).';
  if (character === '\uFFFD')
    return ' It stands for bytes that could not be decoded: save the file as UTF-8.';
  return '';
}
