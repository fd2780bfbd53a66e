import { plainTypography } from './typography.js';

/** What an unquoted `[` in YAML turns out to open. */
export type Bracket =
  /** It holds quoted text, maps, anchors or aliases, so it can only be YAML. */
  | { readonly kind: 'structured' }
  | { readonly kind: 'unclosed' }
  /** `list` has nothing but commas between its entries; `matlab` has semicolons, spaces or line breaks. */
  | { readonly kind: 'list' | 'matlab'; readonly end: number };

const OPERAND_END = /[\p{L}\p{N}_.)\]']/u;
const OPERAND_START = /^(?:[\p{L}\p{N}_([]|\.\d|[-+~][^\s=])/u;

/** MATLAB's rule for a gap inside brackets: `1 -2` is two entries, and `1 - 2` one. */
function divides(before: string, gap: string, after: string): boolean {
  if (!OPERAND_END.test(before)) return false;
  return gap.includes('\n') ? !/^[,\]]/.test(after) : OPERAND_START.test(plainTypography(after));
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
  let gap = '';
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (character <= ' ' || (character > '~' && plainTypography(character) === ' ')) {
      if (gap !== '\n') gap = character;
      continue;
    }
    const entryStarts = previous === '[' || previous === ',';
    if (character === '%' || text.startsWith('...', at) || (character === '#' && gap !== '')) {
      matlab ||= character !== '#';
      at = lineEnd(text, at) - 1;
      continue;
    }
    if (character === '{' || character === '"' || (entryStarts && `'*&!`.includes(character))) {
      return { kind: 'structured' };
    }
    if (brackets === 1 && parentheses === 0) {
      matlab ||= character === ';' || (gap !== '' && divides(previous, gap, text.slice(at, at + 2)));
    }
    if (character === '(') parentheses++;
    else if (character === ')') parentheses--;
    else if (character === '[') brackets++;
    else if (character === ']' && --brackets === 0) {
      // The expression parser explains a stray parenthesis better than YAML's would.
      return { kind: matlab || parentheses !== 0 ? 'matlab' : 'list', end: at + 1 };
    }
    previous = character;
    gap = '';
  }
  return { kind: 'unclosed' };
}
