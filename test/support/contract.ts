import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { parse } from 'yaml';

import { root } from './project.js';

const contract = parse(readFileSync(join(root, 'openapi.yaml'), 'utf8'));
const ajv = addFormats(new Ajv2020({ strict: false, allErrors: true })).addSchema(contract, 'openapi');

const routes = Object.keys(contract.paths).map((template) => ({
  template,
  pattern: new RegExp(`^${template.replaceAll('.', '\\.').replace(/\{[^}]+\}/g, '[^/]*')}$`),
}));

/** The node at a path through the contract, and the path at which it really is once references are followed. */
function resolve(path: string[]): { node: any; path: string[] } {
  const node = path.reduce((parent, key) => parent?.[key], contract);
  return node?.$ref ? resolve(node.$ref.split('/').slice(1)) : { node, path };
}

/** Throws unless a value fits the schema at a path through the contract. */
export function assertFits(path: string[], value: unknown, what: string) {
  const pointer = path
    .map((key) => encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1')))
    .join('/');
  const validate = ajv.getSchema(`openapi#/${pointer}`)!;
  if (validate(value)) return;
  const faults = validate
    .errors!.slice(0, 8)
    .map((e) => `${e.instancePath} ${e.message} ${JSON.stringify(e.params)}`);
  throw new Error(
    `${what} breaks openapi.yaml:\n${faults.join('\n')}\n${JSON.stringify(value)?.slice(0, 1500)}`,
  );
}

/** Throws unless the status, required headers, media type and body are those that openapi.yaml promises. */
export function assertConforms(method: string, url: string, status: number, headers: Headers, text: string) {
  const { pathname } = new URL(url);
  const what = `${method} ${pathname} -> ${status}`;
  const fail = (fault: string) => new Error(`${what} breaks openapi.yaml: ${fault}\n${text.slice(0, 1500)}`);
  const mediaType = headers.get('content-type')?.split(';')[0].trim() ?? '';
  const template = routes.find(({ pattern }) => pattern.test(pathname))?.template ?? '';
  const operation = ['paths', template, method === 'HEAD' ? 'get' : method.toLowerCase()];

  const responses = resolve(operation).node?.responses;
  if (!responses) {
    if (status < 400 && pathname.startsWith('/v1/')) throw fail('there is no such operation');
    if (status >= 400 && mediaType !== 'application/problem+json') throw fail('an error must be a problem');
    return;
  }
  const key = [String(status), `${String(status)[0]}XX`, ...(status >= 400 ? ['default'] : [])].find(
    (k) => responses[k],
  );
  if (!key) throw fail('the status is not listed');

  const { node: response, path } = resolve([...operation, 'responses', key]);
  for (const name of Object.keys(response.headers ?? {})) {
    if (resolve([...path, 'headers', name]).node.required && !headers.has(name))
      throw fail(`${name} is missing`);
  }
  if (!response.content) {
    if (text !== '') throw fail('it should have no body');
  } else if (!response.content[mediaType]) {
    throw fail(`the media type "${mediaType}" is not listed`);
  } else if (mediaType.endsWith('json') && response.content[mediaType].schema && method !== 'HEAD') {
    // A submitted document is returned as it was sent, comments and all.
    if (template.endsWith('/problem') && !url.includes('resolved=true')) return;
    assertFits([...path, 'content', mediaType, 'schema'], JSON.parse(text), what);
  }
}
