import { ExpressionError } from '../expression-error.js';
import { quote } from '../source.js';
import type { Token } from './tokens.js';

/** The error for a token that cannot come where it does, with its likely cause. */
export function unexpected(tokens: readonly Token[], at: number, expectsValue: boolean): ExpressionError {
  const cause = likelyCause(tokens, at, expectsValue);
  const token = tokens[at];
  const what = token.value === '\n' ? 'line break' : quote(token);
  return new ExpressionError('syntax', cause ?? `Unexpected ${what}.`, token);
}

function likelyCause(tokens: readonly Token[], at: number, expectsValue: boolean): string | undefined {
  const [before, token, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  const symbol = token.kind === 'symbol' ? token.value : undefined;
  if (token.kind === 'eof' && !before) return 'The expression is empty.';
  if (symbol === '=')
    return 'An expression assigns nothing: write only the value after "=", or compare with "==".';
  if (expectsValue) {
    if (!before) return undefined;
    const hint = symbol === '\n' ? ' To continue a row on the next line, end this one with "...".' : '';
    return `A value is missing after ${before.value === '\n' ? 'the line break' : quote(before)}.${hint}`;
  }
  if (symbol === '[') {
    return 'Square brackets do not index. Use parentheses and count from 1: x[0] is written x(1).';
  }
  if (
    symbol === ',' &&
    before.kind === 'number' &&
    after.kind === 'number' &&
    !token.spaced &&
    !after.spaced
  ) {
    const [whole, fraction] = [before.value.slice(0, 20), after.value.slice(0, 20)];
    return `"${whole},${fraction}" looks like a decimal comma. Write ${whole}.${fraction} with a point, and no thousands separators.`;
  }
  if (symbol === ',' || symbol === ';') {
    return `Unexpected "${symbol}": this must be one expression. Put the entries of a matrix in square brackets.`;
  }
  if (symbol === ')' || symbol === ']') return `This "${symbol}" closes nothing.`;
  if (symbol === '@') return 'Write a matrix product with "*", not "@".';
  if (symbol !== undefined || token.kind === 'eof') return undefined;
  if (before.kind === 'number' && !token.spaced && /^[ijIJ]$/.test(token.value)) {
    return 'Complex numbers are not supported.';
  }
  return `An operator is missing between ${quote(before)} and ${quote(token)}. Write a product with "*", a matrix in square brackets, and no units.`;
}
