import { readdirSync, readFileSync } from 'node:fs';

import { parseDocument } from 'yaml';

import type { Example } from '#contract';
import { projectPath } from '#runtime';

let examples: Example[] | undefined;

/** The documents in examples/, by name. They are read once, when first asked for. */
export function shippedExamples(): Example[] {
  examples ??= readdirSync(projectPath('examples'))
    .flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? [])
    .sort()
    .map((name) => {
      const text = readFileSync(projectPath('examples', `${name}.yaml`), 'utf8');
      return { name, description: String(parseDocument(text).get('description') ?? ''), text };
    });
  return examples;
}
