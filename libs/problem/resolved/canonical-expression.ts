import { ExpressionError, parseConstraint, parseExpression, type Expression } from '#expression';

import { nodesOf } from '../expression-nodes.js';

/** A node's own word, which also tells how many operands follow. Stored hashes depend on these never changing. */
function wordFor(node: Expression): string {
  switch (node.kind) {
    case 'number':
      return String(node.value);
    case 'text':
      return JSON.stringify(node.value);
    case 'name':
      return node.name;
    case 'end':
      return 'end';
    case 'colon':
      return ':';
    case 'unary':
      return `(${node.operator})`;
    case 'binary':
      return node.operator;
    case 'range':
      return `:${node.parts.length}`;
    case 'call':
      return `(${node.args.length})`;
    case 'matrix':
      return `[${node.rows.map((row) => row.length).join(';')}]`;
    case 'lambda':
      return `@(${node.parameters.join(',')})`;
    case 'handle':
      return `@${node.name}`;
  }
}

function prefixForm(root: Expression): string {
  return nodesOf(root).map(wordFor).join(' ');
}

function plainNumber(node: Expression): number | undefined {
  const negated = node.kind === 'unary' && node.operator === '-';
  const magnitude = negated ? node.operand : node;
  if (magnitude.kind !== 'number' || !Number.isFinite(magnitude.value)) return undefined;
  return negated ? -magnitude.value : magnitude.value;
}

/** One form for all spellings of an expression. Plain numbers take the form that a document's lists give them. */
export function canonicalExpression(text: string): unknown {
  let tree: Expression;
  try {
    tree = parseExpression(text);
  } catch (error) {
    // A key that is ignored is never read, so a valid document can hold a text that does not parse.
    if (error instanceof ExpressionError) return { text };
    throw error;
  }
  if (tree.kind !== 'matrix') return plainNumber(tree) ?? prefixForm(tree);
  const rows = tree.rows.map((row) => row.map(plainNumber));
  if (rows.some((row) => row.includes(undefined))) return prefixForm(tree);
  return rows.every((row) => row.length === 1) ? rows.flat() : rows;
}

export function canonicalConstraint(text: string): string[] {
  return parseConstraint(text).map(
    ({ left, relation, right }) => `${relation} ${prefixForm(left)} ${prefixForm(right)}`,
  );
}
