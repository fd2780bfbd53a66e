// Parsing the YAML would cost the API, and each of its threads, a fifth of a second at every start.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export const inputs = ['openapi.yaml'];
export const outputs = ['apps/api/contract/generated/openapi.ts'];

export async function run() {
  const { parse } = await import('yaml');
  const json = JSON.stringify(parse(readFileSync(inputs[0], 'utf8')));
  mkdirSync(dirname(outputs[0]), { recursive: true });
  writeFileSync(outputs[0], `export const openapi: unknown = JSON.parse(${JSON.stringify(json)});\n`);
}
