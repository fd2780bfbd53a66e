import { createHash } from 'node:crypto';

import type { ProblemDocument } from '#contract';
import { canonicalText } from '#expression';

import { DOCUMENT, memberSchema, takesExpression, type Schema } from '../structure/schema.js';

/** Keys in one order, and each expression in one spelling. */
function canonical(value: unknown, schema: Schema, isExpression = takesExpression(schema)): unknown {
  if (typeof value === 'string') return isExpression ? canonicalText(value) : value;
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((entry) => canonical(entry, schema.items!, isExpression));
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(
    members.map(([key, member]) => {
      const known = memberSchema(schema, key)!;
      return [
        key,
        canonical(member, known, takesExpression(known) || (key === 'constraints' && known.type === 'array')),
      ];
    }),
  );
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
