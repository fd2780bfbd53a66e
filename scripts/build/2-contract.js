import { mkdirSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

export const inputs = ['openapi.yaml'];
export const outputs = ['libs/contract/generated/openapi.ts'];

export async function run() {
  const { default: openapiTypeScript, astToString } = await import('openapi-typescript');
  const types = await openapiTypeScript(pathToFileURL(inputs[0]), {
    rootTypes: true,
    rootTypesNoSchemaPrefix: true,
    defaultNonNullable: false,
  });
  mkdirSync('libs/contract/generated', { recursive: true });
  writeFileSync(outputs[0], astToString(types));
}
