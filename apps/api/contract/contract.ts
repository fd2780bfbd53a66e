import type { Scope } from '#contract';

import { openapi } from './generated/openapi.js';

export interface Parameter {
  readonly name: string;
  readonly in: 'path' | 'query' | 'header';
  readonly required?: boolean;
  readonly schema: object;
}

/** What the HTTP layer enforces for one route, as openapi.yaml states it. */
export interface Operation {
  /** Null if anyone may call it. */
  readonly scope: Scope | null;
  readonly parameters: readonly Parameter[];
  /** A document stays in bytes, to be read off the event loop. Plain data is parsed and checked here. */
  readonly body: { kind: 'none' | 'document' } | { kind: 'data'; schema: object };
}

type Reference<T> = T | { $ref: string };

interface OperationObject {
  'x-scope'?: string;
  security?: unknown[];
  parameters?: Reference<Parameter>[];
  requestBody?: Reference<{ content: Record<string, { schema: object }> }>;
}

const METHODS = ['get', 'put', 'post', 'delete', 'patch'] as const;
type PathItem = Partial<Record<(typeof METHODS)[number], OperationObject>> &
  Pick<OperationObject, 'parameters'>;

export const contract = openapi as { paths: Record<string, PathItem>; components: object };

/** Keyed as Fastify spells a route: `GET /v1/jobs/:id`. */
export const operations: ReadonlyMap<string, Operation> = new Map(
  Object.entries(contract.paths).flatMap(([path, item]) =>
    METHODS.flatMap((method) => {
      const route = `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`;
      return item[method] ? [[route, readOperation(route, item, item[method])] as const] : [];
    }),
  ),
);

/** Follows a `$ref`, if it is one. */
function resolve<T extends object>(node: Reference<T>): T {
  if (!('$ref' in node)) return node;
  const steps = node.$ref.split('/').slice(1);
  return resolve(
    steps.reduce((parent, step) => Reflect.get(parent, step), contract as object) as Reference<T>,
  );
}

function readOperation(route: string, item: PathItem, operation: OperationObject): Operation {
  return {
    scope: readScope(route, operation),
    parameters: [...(item.parameters ?? []), ...(operation.parameters ?? [])].map((entry) => resolve(entry)),
    body: readBody(operation),
  };
}

function readScope(route: string, { 'x-scope': scope, security }: OperationObject): Scope | null {
  if (scope === 'read' || scope === 'submit' || scope === 'admin') return scope;
  if (scope === undefined && security?.length === 0) return null;
  throw new Error(`openapi.yaml gives ${route} no x-scope that is known.`);
}

function readBody(operation: OperationObject): Operation['body'] {
  if (!operation.requestBody) return { kind: 'none' };
  const { content } = resolve(operation.requestBody);
  // A body in several media types is a problem document, or holds part of one.
  const isDocument = Object.keys(content).length > 1;
  return isDocument ? { kind: 'document' } : { kind: 'data', schema: content['application/json'].schema };
}
