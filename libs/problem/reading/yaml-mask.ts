import { classifyBracket, expressionEnd, lineEnd, type Context } from './unquoted-matlab.js';
import { checkNesting, ReadError } from './source.js';
import { decimalCommaIn, decimalCommaMessage, ODD_SPACES } from './typography.js';

/** YAML that its parser will accept, and the true values of the stand-ins in it, by their offsets. */
export interface MaskedYaml {
  readonly yaml: string;
  readonly hidden: ReadonlyMap<number, unknown>;
}

const INLINE_SPACE = new RegExp(`[ \\t\\r${ODD_SPACES}]*`, 'y');
const GAP = new RegExp(`[ ${ODD_SPACES}]+`, 'g');
const INDICATOR = /[-?:](?=\s|$)/y;
const BLOCK_KEY = /("[^"\n]{0,1024}" *|'[^'\n]{0,1024}' *|[^\s[{@"'#|>&*!][^\n#]{0,1024}?):(?=\s|$)/y;
const FLOW_KEY = /("[^"\n]{0,1024}"|'[^'\n]{0,1024}') *:|([^\s,[\]{}"'#][^\n,[\]{}#]{0,1024}?):(?=[\s[{]|$)/y;
const ANCHOR_OR_TAG = /[&!][^\s,[\]{}]*/y;
const DIRECTIVE = /%(YAML|TAG) /y;
const LONG_LIST = 200;

/**
 * People paste MATLAB into YAML unquoted. YAML would split `[0 1; -1 0]` and `f(a, b)` in the wrong places,
 * and refuse `[1 2]'` and `@(x) x^2`. This pass follows just enough of YAML to find where values start, and
 * covers each such value with a plain scalar of the same length, so that every offset stays true.
 */
class Masker {
  private at = 0;
  private copied = 0;

  private readonly pieces: string[] = [];
  private readonly hidden = new Map<number, unknown>();

  constructor(private readonly text: string) {}

  run(): MaskedYaml {
    // A value's further lines are those indented past the key or dash that owns it.
    let owner = -1;
    let key = '';
    for (; this.at < this.text.length; this.at = lineEnd(this.text, this.at) + 1) {
      const lineStart = this.at;
      if (this.match(DIRECTIVE)) continue;
      this.match(/---(?=\s)/y);
      while ((this.skipSpaces(), this.match(INDICATOR))) {
        [owner, key] = [this.at - 1 - lineStart, ''];
      }
      this.skipProperties();
      this.dropMatlabComment();
      const column = this.at - lineStart;
      const pair = this.match(BLOCK_KEY);
      if (pair) [owner, key] = [column, pair[1]];
      this.skipProperties();
      this.dropMatlabComment();
      if (!this.atLineEnd()) this.blockValue(owner, key);
    }
    return { yaml: this.pieces.join('') + this.text.slice(this.copied), hidden: this.hidden };
  }

  private blockValue(owner: number, key: string): void {
    const first = this.text[this.at];
    if (first === '@') return this.hideExpression(expressionEnd(this.text, this.at, 'block'));
    if (!`[{"'`.includes(first)) return this.skipFurtherLines(owner);
    this.flowValue('block', key, 0);
    this.skipSpaces();
    if (this.text[this.at] === ';') this.cover(this.at + 1, ' ');
    this.skipSpaces();
    this.dropMatlabComment();
  }

  private flowValue(context: Context, key: string, depth: number): void {
    checkNesting(depth, this.at);
    const first = this.text[this.at];
    if (first === '"' || first === "'") return this.skipQuoted(first);
    if (first === '{') return this.collection('map', depth);
    if (first === '[') return this.bracket(context, key, depth);
    const end = expressionEnd(this.text, this.at, context);
    const typed = this.text.slice(this.at, end);
    // An entry such as `1 -2`, beside quoted ones, is still two numbers.
    const split =
      context === 'list' && key !== 'constraints' && classifyBracket(`[${typed}]`, 0).kind === 'matlab';
    if (split && !/:\s/.test(typed)) this.hide(end, `[${typed}]`);
    else if (/[,[\]]|^@|\d\s*:\s/.test(typed)) this.hideExpression(end);
    else this.at = Math.max(end, this.at + 1);
  }

  private bracket(context: Context, key: string, depth: number): void {
    const start = this.at;
    const bracket = classifyBracket(this.text, start);
    if (bracket.kind === 'unclosed') throw new ReadError('This [ is never closed.', start);
    if (bracket.kind === 'structured') return this.collection('list', depth, key);
    const end = expressionEnd(this.text, bracket.end, context);
    const continues = /^[\s;]*[^\s;%]/.test(this.text.slice(bracket.end, end));
    // Constraints are a list of texts however they are spaced.
    if (key === 'constraints' && !continues) return this.collection('list', depth, key);
    if (continues || bracket.kind === 'matlab') return this.hideExpression(continues ? end : bracket.end);
    const inside = this.text.slice(start + 1, bracket.end - 1);
    const pair = /[[(]/.test(inside) ? undefined : decimalCommaIn(inside);
    if (pair) throw new ReadError(decimalCommaMessage(pair.typed), start + 1 + pair.offset);
    const numbers = inside.length > LONG_LIST ? plainNumbers(inside) : undefined;
    if (numbers) this.hide(bracket.end, numbers);
    else this.collection('list', depth, key);
  }

  private collection(kind: 'list' | 'map', depth: number, listKey = ''): void {
    this.at++;
    while ((this.skipGaps(), this.at < this.text.length)) {
      const next = this.text[this.at];
      if (next === ']' || next === '}') return void this.at++;
      if (next === ',') this.at++;
      else if (next === ';') this.cover(this.at + 1, ' ');
      else {
        const numeric = kind === 'list' && /[\d.-]/.test(next);
        const pair = numeric ? null : this.match(FLOW_KEY);
        this.skipGaps();
        this.skipProperties();
        if (`,]}`.includes(this.text[this.at] ?? ',')) continue;
        this.flowValue(pair ? 'map' : kind, pair ? (pair[2] ?? pair[1]) : listKey, depth + 1);
      }
    }
  }

  private skipQuoted(mark: string): void {
    const { text } = this;
    for (this.at++; this.at < text.length; this.at++) {
      if (mark === '"' ? text[this.at] === '\\' : text.startsWith("''", this.at)) this.at++;
      else if (text[this.at] === mark) return void this.at++;
    }
  }

  private skipFurtherLines(owner: number): void {
    const indentation = / *(\r?\n)?/y;
    for (this.at = lineEnd(this.text, this.at); this.at < this.text.length;) {
      indentation.lastIndex = this.at + 1;
      const [spaces, blank] = indentation.exec(this.text)!;
      if (blank === undefined && spaces.length <= owner) return;
      this.at = lineEnd(this.text, this.at + 1);
    }
  }

  /** YAML takes a no-break space for part of a word, so one that stands between tokens is made plain. */
  private skipSpaces(): void {
    const start = this.at;
    if (!/[^ \t\r]/.test(this.match(INLINE_SPACE)![0])) return;
    const end = this.at;
    this.at = start;
    this.cover(end, ' ');
  }

  private dropMatlabComment(): void {
    if (this.text[this.at] === '%') this.cover(lineEnd(this.text, this.at), ' ');
  }

  private skipGaps(): void {
    while ((this.skipSpaces(), this.at < this.text.length && this.atLineEnd())) {
      this.at = lineEnd(this.text, this.at) + 1;
    }
  }

  private skipProperties(): void {
    do this.skipSpaces();
    while (this.match(ANCHOR_OR_TAG));
  }

  private atLineEnd(): boolean {
    return '\n#'.includes(this.text[this.at] ?? '\n');
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at = Math.min(this.at, this.text.length);
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private hideExpression(end: number): void {
    this.hide(
      end,
      this.text
        .slice(this.at, end)
        .replace(/(?<=\s)#/g, '%')
        .replaceAll('\r', ''),
    );
  }

  private hide(end: number, value: unknown): void {
    this.hidden.set(this.at, value);
    this.cover(end, '_');
  }

  private cover(end: number, filler: string): void {
    this.pieces.push(this.text.slice(this.copied, this.at), filler.repeat(end - this.at));
    this.copied = this.at = end;
  }
}

/** The YAML parser is far slower than JSON's, which matters for the rows of a large matrix. */
function plainNumbers(entries: string): number[] | undefined {
  if (/[^-+\d.eE,\s]/.test(entries)) return undefined;
  try {
    return JSON.parse(`[${entries}]`) as number[];
  } catch {
    return undefined;
  }
}

export function maskYaml(text: string): MaskedYaml {
  // Indentation and the start of a comment must be known before values can be found.
  const plain = text.replace(GAP, (gap, at: number) => {
    const isLayout = at === 0 || text[at - 1] === '\n' || text[at + gap.length] === '#';
    return isLayout ? ' '.repeat(gap.length) : gap;
  });
  return new Masker(plain).run();
}
