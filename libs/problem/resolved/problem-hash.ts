import { createHash } from 'node:crypto';

import type { ProblemDocument } from '#contract';

import { DOCUMENT, memberSchema, takesExpression, type Schema } from '../structure/schema.js';
import { canonicalConstraint, canonicalExpression } from './canonical-expression.js';

/** Keys in one order, and each expression in one spelling. */
function canonical(value: unknown, schema: Schema): unknown {
  if (typeof value === 'string') return takesExpression(schema) ? canonicalExpression(value) : value;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((entry) => canonical(entry, schema.items!));
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return members.map(([key, member]) => {
    const known = memberSchema(schema, key)!;
    const isConstraints = key === 'constraints' && known.type === 'array';
    return {
      [key]: isConstraints ? (member as string[]).map(canonicalConstraint) : canonical(member, known),
    };
  });
}

/**
 * The SHA-256, in hexadecimal, of what a resolved document asks for. Its name, description and labels are for
 * people and do not count; nor do format, key order, spacing and comments.
 */
export function problemHash(resolved: ProblemDocument): string {
  const { $schema: _schema, name: _name, description: _description, labels: _labels, ...problem } = resolved;
  return createHash('sha256')
    .update(JSON.stringify(canonical(problem, DOCUMENT)))
    .digest('hex');
}
