import { parseConstraint, parseExpression, type Expression } from '#expression';

/** A node's own word, and what stands below it. Stored hashes depend on these words, so they never change. */
function parts(node: Expression): [word: string, children: readonly Expression[]] {
  switch (node.kind) {
    case 'number':
      return [String(node.value), []];
    case 'text':
      return [JSON.stringify(node.value), []];
    case 'name':
      return [node.name, []];
    case 'end':
      return ['end', []];
    case 'colon':
      return [':', []];
    case 'unary':
      return [`(${node.operator})`, [node.operand]];
    case 'binary':
      return [node.operator, [node.left, node.right]];
    case 'range':
      return [`:${node.parts.length}`, node.parts];
    case 'call':
      return [`(${node.args.length})`, [node.target, ...node.args]];
    case 'matrix':
      return [`[${node.rows.map((row) => row.length).join(';')}]`, node.rows.flat()];
    case 'lambda':
      return [`@(${node.parameters.join(',')})`, [node.body]];
    case 'handle':
      return [`@${node.name}`, []];
  }
}

/** The tree in prefix order, without recursion, since a long sum is as deep as it is long. */
function prefixForm(root: Expression): string {
  const words: string[] = [];
  const pending = [root];
  for (let node; (node = pending.pop());) {
    const [word, children] = parts(node);
    words.push(word);
    for (const next of children.toReversed()) pending.push(next);
  }
  return words.join(' ');
}

function plainNumber(node: Expression): number | undefined {
  const negated = node.kind === 'unary' && node.operator === '-';
  const magnitude = negated ? node.operand : node;
  if (magnitude.kind !== 'number' || !Number.isFinite(magnitude.value)) return undefined;
  return negated ? -magnitude.value : magnitude.value;
}

/** One form for all spellings of an expression. Plain numbers take the form that a document's lists give them. */
export function canonicalExpression(text: string): unknown {
  const tree = parseExpression(text);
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
