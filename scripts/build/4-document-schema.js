// The engine does no I/O, so the document's schema is lifted out of openapi.yaml and compiled here.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const folder = 'libs/problem/generated';
export const inputs = ['openapi.yaml'];
export const outputs = [`${folder}/document-schema.ts`, `${folder}/validate-document.ts`];

/** Replaces every reference by what it names, so that the schema stands alone. */
function inlined(node, schemas) {
  if (Array.isArray(node)) return node.map((item) => inlined(item, schemas));
  if (typeof node !== 'object' || node === null) return node;
  const { $ref, ...own } = node;
  const members = Object.entries(own).map(([key, value]) => [key, inlined(value, schemas)]);
  return { ...($ref && inlined(schemas[$ref.split('/').at(-1)], schemas)), ...Object.fromEntries(members) };
}

export async function run() {
  const { parse } = await import('yaml');
  const { Ajv2020 } = await import('ajv/dist/2020.js');
  const { default: standaloneCode } = await import('ajv/dist/standalone/index.js');

  const { schemas } = parse(readFileSync(inputs[0], 'utf8')).components;
  const schema = {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'ContEst problem document',
    ...inlined(schemas.ProblemDocument, schemas),
  };
  const ajv = new Ajv2020({
    allErrors: true,
    allowUnionTypes: true,
    messages: false,
    code: { source: true, esm: true },
  });
  const code = standaloneCode(ajv, ajv.compile(schema));
  // Even as a module, Ajv's code loads its helpers with require.
  const header = `// @ts-nocheck\nimport { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);\n`;

  mkdirSync(folder, { recursive: true });
  writeFileSync(outputs[0], `export const documentSchema: object = ${JSON.stringify(schema, null, 2)};\n`);
  writeFileSync(outputs[1], header + code);
}
