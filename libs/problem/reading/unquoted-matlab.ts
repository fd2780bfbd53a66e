import { plainTypography } from './typography.js';

/** What an unquoted `[` in YAML turns out to open. */
export type Bracket =
  /** It holds quoted text, maps, anchors or aliases, so it can only be YAML. */
  | { readonly kind: 'structured' }
  | { readonly kind: 'unclosed' }
  /** `list` has nothing but commas between its entries; `matlab` has semicolons, spaces or line breaks. */
  | { readonly kind: 'list' | 'matlab'; readonly end: number };

/** Where a value stands: on its own line, or inside a YAML `[…]` or `{…}`. */
export type Context = 'block' | 'list' | 'map';

const NEXT_KEY = /,\s*[\p{L}\p{N}_"']{1,100}:\s/uy;
const OPERAND_END = /[\p{L}\p{N}_.)\]']/u;
const OPERAND_START = /^(?:[\p{L}\p{N}_([]|\.\d|[-+~][^\s=])/u;

/** MATLAB's rule for a gap inside brackets: `1 -2` is two entries, and `1 - 2` one. */
function divides(before: string, after: string): boolean {
  return OPERAND_END.test(before) && OPERAND_START.test(plainTypography(after));
}

export function lineEnd(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

/** Decides whether the brackets that open at `start` are a YAML list or a MATLAB literal. */
export function classifyBracket(text: string, start: number): Bracket {
  let brackets = 0;
  let parentheses = 0;
  let matlab = false;
  let previous = '';
  let gap = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character <= ' ' || (character > '~' && plainTypography(character) === ' ')) {
      gap = true;
      continue;
    }
    const entryStarts = previous === '[' || previous === ',';
    if (character === '%' || text.startsWith('...', at) || (character === '#' && gap)) {
      matlab ||= character !== '#';
      at = lineEnd(text, at) - 1;
      continue;
    }
    if (character === '{' || character === '"' || (entryStarts && `'*&!`.includes(character))) {
      return { kind: 'structured' };
    }
    if (brackets === 1 && parentheses === 0) {
      matlab ||= character === ';' || (gap && divides(previous, text.slice(at, at + 2)));
    }
    if (character === '(') parentheses++;
    else if (character === ')') parentheses--;
    else if (character === '[') brackets++;
    else if (character === ']' && --brackets === 0) {
      // The expression parser explains a stray parenthesis better than YAML's would.
      return { kind: matlab || parentheses !== 0 ? 'matlab' : 'list', end: at + 1 };
    }
    previous = character;
    gap = false;
  }
  return { kind: 'unclosed' };
}

/** Outside YAML's brackets an expression ends with its line, unless a `[` is open or the line ends in `...`. */
function endInBlock(text: string, from: number): number {
  let brackets = 0;
  let end = from;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    const yamlComment = character === '#' && /\s/.test(text[at - 1]);
    if ((character === '\n' || yamlComment) && brackets <= 0) break;
    if (character === '%' || yamlComment) at = lineEnd(text, at) - 1;
    else if (text.startsWith('...', at)) at = lineEnd(text, at);
    else if (character === '[') brackets++;
    else if (character === ']') brackets--;
    if (character > ' ') end = Math.min(at + 1, text.length);
  }
  return end;
}

/** Inside them it ends at YAML's punctuation, which counts only outside the expression's own brackets. */
function endInFlow(text: string, from: number, context: Context): number {
  let depth = 0;
  let end = from;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    const yamlComment = character === '#' && /\s/.test(text[at - 1]);
    if (character === '}' || ((character === ']' || yamlComment) && depth <= 0)) break;
    if (character === ',') {
      // In a map, `min: 0,5` is kept whole, so that it can be refused for what it is.
      const decimalComma = context === 'map' && /^\d,\d/.test(text.slice(at - 1, at + 2));
      NEXT_KEY.lastIndex = at;
      if ((depth <= 0 && !decimalComma) || NEXT_KEY.test(text)) break;
    }
    if (yamlComment) at = lineEnd(text, at);
    else if (character === '(' || character === '[') depth++;
    else if (character === ')' || character === ']') depth--;
    if (character > ' ') end = Math.min(at + 1, text.length);
  }
  return end;
}

/** Where the unquoted expression that goes on at `from` ends. */
export function expressionEnd(text: string, from: number, context: Context): number {
  return context === 'block' ? endInBlock(text, from) : endInFlow(text, from, context);
}
