import { quote } from '../wording.js';

/** The spaces and dashes that word processors and web pages put in place of the plain ones. */
export const ODD_SPACES = '\\u00a0\\u2000-\\u200b\\u202f\\u205f\\u3000\\ufeff';
export const ODD_MINUSES = '\\u2010-\\u2013\\u2212\\uff0d';

const ODD_SPACE = new RegExp(`[${ODD_SPACES}]`, 'g');
const ODD_MINUS = new RegExp(`[${ODD_MINUSES}]`, 'g');
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** The same text, at the same offsets, with plain spaces and minus signs. */
export function plainTypography(text: string): string {
  return text.replace(ODD_SPACE, ' ').replace(ODD_MINUS, '-');
}

/** The same text, at the same offsets, without the curled quotes that a word processor made of YAML's. */
export function withoutCurledQuotes(text: string): string {
  return /^[“„‘][^]*[”“’]$/.test(text) ? ` ${text.slice(1, -1)} ` : text;
}

/** The number that a text spells in decimal, where `010` is ten as it is in MATLAB. */
export function decimal(text: string): number | undefined {
  return DECIMAL.test(text) ? Number(text) : undefined;
}

export function decimalCommaMessage(typed: string): string {
  return (
    `${quote(typed)} looks like a number with a decimal comma or a thousands separator. ` +
    'Write a decimal point and no separators, or put a space after a comma that divides two numbers.'
  );
}

/**
 * Finds a pair of entries that may be one number, in the inside of a flat list. `0,5, 1,5` has two, as its
 * commas are of two sorts. `0,5,1,5` and `1,0,0, 0,1,0` have none.
 */
export function decimalCommaIn(entries: string): { typed: string; offset: number } | undefined {
  // Most long lists have commas of one sort only, and then one search settles it.
  if (!/,0\d/.test(entries) && !(/\d,\d/.test(entries) && /,\s/.test(entries))) return undefined;
  const padded = /(?<![\w.])\d+,0\d+(?![\w.])/.exec(entries);
  const pair = padded ?? /(?<![\w.,])\d+,\d+(e[-+]?\d+)?(?=,\s|\s*$)/i.exec(entries);
  if (pair === null) return undefined;
  const ambiguous = padded !== null || (/,\s+\S/.test(entries) && !/,[^\s,]+,\S/.test(entries));
  return ambiguous ? { typed: pair[0], offset: pair.index } : undefined;
}
