// Editors want the document's JSON Schema as a file.
import { writeFileSync } from 'node:fs';

export const inputs = ['libs/problem/generated/document-schema.ts'];
export const outputs = ['dist/problem.schema.json'];

export async function run() {
  const { documentSchema } = await import('../../dist/libs/problem/generated/document-schema.js');
  writeFileSync(outputs[0], `${JSON.stringify(documentSchema, null, 2)}\n`);
}
