import { child } from '../pointer.js';
import { setMember } from '../reading/source.js';
import { decimal, decimalCommaMessage, plainTypography, withoutCurledQuotes } from '../reading/typography.js';
import type { Report } from '../report.js';
import { quote } from '../wording.js';
import { allows, memberSchema, takesExpression, type Schema } from './schema.js';

/** What was typed for the value at a pointer, where the document came as text. */
export type Spelling = (pointer: string) => string;

const DECLARED_NAME = /\/(parameters|states|inputs)\/\d+\/name$/;
const CONSTRAINT = /\/constraints\/\d+$/;

/** A word or number without the padding and the closing semicolon that came with it. */
function bare(text: string): string {
  return plainTypography(text).trim().replace(/;$/, '').trimEnd();
}

/** JSON has no infinity and no negative zero, and the resolved document must survive being stored as JSON. */
function storable(value: number): number | string {
  return Number.isFinite(value) ? value + 0 : String(value).replace('Infinity', 'Inf');
}

/** A comma between digits that stands in no bracket and no comment cannot be MATLAB's. */
function looseComma(text: string): string | undefined {
  if (!/\d,\d/.test(text)) return undefined;
  let depth = 0;
  for (const [token] of text.matchAll(/[%#].*|[([]|[)\]]|\d[\d.,]*/g)) {
    if (token === '(' || token === '[') depth++;
    else if (token === ')' || token === ']') depth--;
    else if (/^\d/.test(token) && (depth === 0 ? /,\d/ : /^\d+,0\d+$/).test(token)) return token;
  }
  return undefined;
}

/** YAML joins the lines of most texts, after which a comment or `...` would swallow all the lines below it. */
function unfolded(text: string, typed: string): string {
  if (text.trimEnd().includes('\n')) return text;
  const lines: string[] = [];
  let from = 0;
  for (const [tail] of typed.matchAll(/(%|\.\.\.)[^\r\n]*/g)) {
    const start = text.indexOf(`${tail.trimEnd()} `, from);
    if (start < 0) break;
    const end = start + tail.trimEnd().length;
    lines.push(text.slice(from, end));
    from = end + 1;
  }
  return [...lines, text.slice(from)].join('\n');
}

/**
 * Copies a document, putting each value in the form that its field expects: null is absent, a number may
 * stand in quotes, a label may look like a number, and a keyword may have any letter case. What it cannot
 * place it leaves for the schema to refuse.
 */
export class Normalizer {
  constructor(
    private readonly report: Report,
    private readonly spelling?: Spelling,
  ) {}

  value(value: unknown, schema: Schema, pointer: string): unknown {
    if (typeof value === 'string') return this.text(value, schema, pointer);
    if (Array.isArray(value)) return schema.items ? this.list(value, schema.items, pointer) : value;
    if (typeof value === 'object')
      return value && allows(schema, 'object') ? this.map(value, schema, pointer) : value;
    if (schema.type === 'string' && (typeof value === 'number' || typeof value === 'boolean')) {
      // A label such as 007 or 1.10 keeps its digits. An alias is not the value's spelling.
      const typed = this.spelling?.(pointer) ?? '';
      return decimal(typed) === value || typed.toLowerCase() === String(value) ? typed : String(value);
    }
    return typeof value === 'number' ? storable(value) : value;
  }

  private list(entries: unknown[], schema: Schema, pointer: string): unknown[] {
    const numeric = allows(schema, 'number');
    return Array.from(entries, (entry, index) =>
      numeric && typeof entry === 'number'
        ? storable(entry)
        : this.value(entry, schema, child(pointer, index)),
    );
  }

  private map(members: object, schema: Schema, pointer: string): object {
    const copy = {};
    for (const [key, value] of Object.entries(members)) {
      const known = memberSchema(schema, key);
      if (value === undefined || (known && value === null)) continue;
      this.checkCharacters(key, pointer);
      setMember(copy, key, known ? this.value(value, known, child(pointer, key)) : value);
    }
    return copy;
  }

  private text(typed: string, schema: Schema, pointer: string): unknown {
    if (pointer !== '/description') this.checkCharacters(typed, pointer);
    const text = withoutCurledQuotes(typed);
    if (schema.type === 'string' && schema.enum === undefined)
      return DECLARED_NAME.test(pointer) ? bare(text) : CONSTRAINT.test(pointer) ? text : typed;
    const word = bare(text);
    const lowered = word.normalize('NFKC').toLowerCase();
    if (schema.enum) return schema.enum.includes(lowered) ? lowered : text;
    if (schema.type === 'boolean') {
      return /^(true|yes|on)$/.test(lowered) ? true : /^(false|no|off)$/.test(lowered) ? false : text;
    }
    if (!takesExpression(schema)) return text;
    const number = decimal(word);
    if (number !== undefined) return storable(number);
    this.checkNumberLike(word, pointer);
    if (lowered === 'minimal' && pointer.endsWith('/gammaSquared')) return lowered;
    const infinite = /^([-+]?)(\.inf|infinity)$/.exec(lowered);
    if (infinite) return `${infinite[1]}Inf`;
    return this.spelling && /%|\.\.\./.test(text) ? unfolded(text, this.spelling(pointer)) : text;
  }

  /** Refuses what MATLAB would read as something other than its writer meant. */
  private checkNumberLike(word: string, pointer: string): void {
    const comma = looseComma(word);
    const date = /^(\d{4}([-/])[01]\d\2[0-3]\d|[0-3]\d([-/])[0-3]\d\3(19|20)\d\d)$/.test(word);
    const percentage = /^[-+]?[\d.]+ ?%$/.test(word);
    let message: string;
    if (comma !== undefined) message = decimalCommaMessage(comma);
    else if (date)
      message = `${quote(word)} looks like a date. If it is arithmetic, put spaces round its signs.`;
    else if (percentage)
      message = `In ${quote(word)} the % starts a comment. Write a percentage as a fraction.`;
    else return;
    this.report.refuse(pointer, message);
    this.report.markDamaged(pointer);
  }

  /** Names and labels are stored, searched and printed, which these characters do not survive. */
  private checkCharacters(text: string, pointer: string): void {
    if (!/[\0\p{Surrogate}]/u.test(text)) return;
    this.report.refuse(pointer, `${quote(text)} holds a NUL or half of a surrogate pair. Remove it.`);
  }
}
