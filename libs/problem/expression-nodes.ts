import type { Expression } from '#expression';

function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'range':
      return node.parts;
    case 'call':
      return [node.target, ...node.args];
    case 'matrix':
      return node.rows.flat();
    case 'lambda':
      return [node.body];
    case 'number':
    case 'text':
    case 'name':
    case 'end':
    case 'colon':
    case 'handle':
      return [];
  }
}

/** A syntax tree's nodes in prefix order. It does not recurse, since a long sum is as deep as it is long. */
export function nodesOf(root: Expression): Expression[] {
  const nodes: Expression[] = [];
  const pending = [root];
  while (pending.length > 0) {
    const node = pending.pop()!;
    nodes.push(node);
    for (const next of childrenOf(node).toReversed()) pending.push(next);
  }
  return nodes;
}
