import { ExpressionError } from '../expression-error.js';
import { Parser } from './parser.js';
import type { Expression, MatrixNode } from './tree.js';

export interface Comparison {
  readonly left: Expression;
  readonly relation: '<=' | '>=' | '==';
  readonly right: Expression;
}

const NUMPY_CONSTRUCTOR = /^(\s*)(?:np|numpy)\.(?=array\()/;

/** The label names the text in errors and warnings. */
export function parseExpression(text: string, label = ''): Expression {
  // Blanks take the place of the module's name, so that columns stay true.
  const plain = text.replace(NUMPY_CONSTRUCTOR, (prefix, blanks: string) => blanks.padEnd(prefix.length));
  const parser = new Parser({ text: plain, label });
  const tree = parser.expression();
  parser.finish();
  return numpyRows(tree) ?? tree;
}

/** Splits `a <= b` at its comparison. A chain such as `0 <= a <= 1` gives one part for each. */
export function parseConstraint(text: string, label = ''): Comparison[] {
  const parser = new Parser({ text, label });
  const comparisons: Comparison[] = [];
  let left = parser.side();
  for (let sign; (sign = parser.accept('<=', '>=', '==', '<', '>', '=', '~=', '&', '&&', '|', '||'));) {
    const relation = sign.value;
    if (relation !== '<=' && relation !== '>=' && relation !== '==') {
      throw new ExpressionError('syntax', whyNotRelation(relation), sign);
    }
    const right = parser.side();
    comparisons.push({ left, relation, right });
    left = right;
  }
  parser.finish();
  if (comparisons.length === 0) {
    throw new ExpressionError('syntax', 'A constraint compares two sides with <=, >= or ==.', left);
  }
  return comparisons;
}

function whyNotRelation(symbol: string): string {
  if (symbol === '<' || symbol === '>') return `A constraint cannot be strict: write ${symbol}= instead.`;
  if (symbol === '=') return 'A constraint compares with <=, >= or ==, not with a single "=".';
  if (symbol.startsWith('&')) return 'List each condition as a constraint of its own.';
  return `A constraint cannot use "${symbol}": only <=, >= and == are supported.`;
}

function isNumber(node: Expression): boolean {
  if (node.kind === 'unary') return '+-'.includes(node.operator) && isNumber(node.operand);
  return node.kind === 'number' || (node.kind === 'name' && node.name === 'inf');
}

/** Reads `[[1, 2], [3, 4]]`, alone or in `array(...)`, as rows. MATLAB would join them into one. */
function numpyRows(tree: Expression): MatrixNode | undefined {
  const isConstructor =
    tree.kind === 'call' &&
    tree.target.kind === 'name' &&
    tree.target.name === 'array' &&
    tree.args.length === 1;
  const outer = isConstructor ? tree.args[0] : tree;
  if (outer.kind !== 'matrix' || outer.rows.length === 0) return undefined;
  const lists = outer.rows.flat();
  if (isConstructor && lists.every(isNumber)) return { ...outer, rows: lists.map((entry) => [entry]) };
  if (!lists.every((list) => list.kind === 'matrix')) return undefined;
  if (
    outer.source.text
      .slice(outer.start, outer.end)
      .replace(/[%#].*/g, '')
      .includes(';')
  )
    return undefined;
  // NumPy wraps a long row over several lines.
  const rows = lists.map((list) => list.rows.flat());
  if (lists.every((list) => numpyRows(list))) {
    throw new ExpressionError('unsupported', 'Arrays of more than two dimensions are not supported.', outer);
  }
  return rows.every((row) => row.length > 0 && row.every(isNumber)) ? { ...outer, rows } : undefined;
}
