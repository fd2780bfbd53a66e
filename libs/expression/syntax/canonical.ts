import { parseExpression } from './parse.js';
import type { Expression } from './tree.js';

type Piece = string | Expression;

/**
 * One spelling for all texts with the same syntax tree, whether expressions or constraints. Hashes of it are
 * stored, so its form must never change.
 */
export function canonicalText(text: string): string {
  const written: string[] = [];
  const pending: Piece[] = [parseExpression(text)];
  while (pending.length > 0) {
    const piece = pending.pop()!;
    if (typeof piece === 'string') written.push(piece);
    else for (const part of piecesOf(piece).reverse()) pending.push(part);
  }
  return written.join('');
}

function joined(items: readonly Piece[], separator: string): Piece[] {
  return items.flatMap((item, k) => (k === 0 ? [item] : [separator, item]));
}

function piecesOf(node: Expression): Piece[] {
  switch (node.kind) {
    case 'number':
      return [String(node.value)];
    case 'text':
      return [JSON.stringify(node.value)];
    case 'name':
      return [node.name];
    case 'handle':
      return [`@${node.name}`];
    case 'end':
      return ['end'];
    case 'colon':
      return [':'];
    case 'unary':
      return node.operator === "'" ? ['(', node.operand, "')"] : [`(${node.operator}`, node.operand, ')'];
    case 'binary':
      return ['(', node.left, ` ${node.operator} `, node.right, ')'];
    case 'range':
      return ['(', ...joined(node.parts, ':'), ')'];
    case 'call':
      return [node.target, '(', ...joined(node.args, ','), ')'];
    case 'matrix':
      return [
        '[',
        ...node.rows.flatMap((row, k) => (k === 0 ? joined(row, ',') : [';', ...joined(row, ',')])),
        ']',
      ];
    case 'lambda':
      return [`(@(${node.parameters.join(',')}) `, node.body, ')'];
  }
}
