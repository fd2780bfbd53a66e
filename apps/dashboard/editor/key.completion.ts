import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';

import { documentSchema } from '#problem/schema';

interface Schema {
  readonly description?: string;
  readonly properties?: Record<string, Schema>;
  readonly items?: Schema;
  readonly enum?: readonly string[];
}

/** The keys that lead to a place in the document, and whether a key or a value belongs there. */
interface Place {
  readonly path: readonly string[];
  readonly wants: 'key' | 'value';
}

/** Spaces, and the dashes of list items. */
const indentOf = (line: string): number => /^(?: |- )*/.exec(line)![0].length;

/** The keys of the lines above that are indented less and less. */
function enclosingKeys(above: readonly string[], indent: number): string[] {
  const keys: string[] = [];
  for (const line of above.toReversed()) {
    const depth = indentOf(line);
    const key = /^(\w+):/.exec(line.slice(depth))?.[1];
    if (key === undefined || depth >= indent) continue;
    keys.unshift(key);
    indent = depth;
  }
  return keys;
}

/** Read from the text and not from a syntax tree, since a document is seldom sound while it is being typed. */
function placeAfter(text: string): Place | null {
  const above = text.split('\n');
  const line = above.pop()!;
  const open: { bracket: string; keys: string[] }[] = [];
  let keys: string[] = [];
  for (const [token, key] of line.matchAll(/(\w+):|[{[(,)\]}]/g)) {
    if ('{[('.includes(token)) open.push({ bracket: token, keys });
    else if (')]}'.includes(token)) open.pop();
    keys = key ? [key] : [];
  }
  const path = [...enclosingKeys(above, indentOf(line)), ...open.flatMap((level) => level.keys), ...keys];
  if (/\w: +$/.test(line)) return { path, wants: 'value' };
  const inMap = open.at(-1)?.bracket === '{' && /[{,] *$/.test(line);
  return inMap || indentOf(line) === line.length ? { path, wants: 'key' } : null;
}

function optionsAt({ path, wants }: Place): Completion[] {
  const member = (schema: Schema | undefined): Schema | undefined => schema?.items ?? schema;
  const schema = path.reduce<Schema | undefined>(
    (parent, key) => member(parent)?.properties?.[key],
    documentSchema,
  );
  if (wants === 'value') return schema?.enum?.map((label) => ({ label })) ?? [];
  return Object.entries(member(schema)?.properties ?? {}).map(([label, { description }]) => ({
    label,
    apply: `${label}: `,
    info: description?.replaceAll('`', ''),
  }));
}

/** Offers the keys and keywords that the schema allows at the cursor, in a YAML document. */
export function completeKeys(context: CompletionContext): CompletionResult | null {
  const { from, text: typed } = context.matchBefore(/\w[\w-]*|/)!;
  if (typed === '' && !context.explicit) return null;
  const before = context.state.sliceDoc(0, from);
  const place = /^\s*\{/.test(before) ? null : placeAfter(before);
  // A keyword typed in full is not offered, so that Enter starts the next line.
  const options = place && optionsAt(place).filter(({ label, apply }) => apply || label !== typed);
  return options && { from, options };
}
