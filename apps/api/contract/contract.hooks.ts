import type { FastifyInstance } from 'fastify';

import { bodyValidator, MAX_DATA_BYTES } from './body.validator.js';
import { operations } from './contract.js';
import { parametersValidator } from './parameters.validator.js';

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+ *(;|$)/;

// Shared by every API in the process, so that each schema is compiled once.
const validators = new Map(
  [...operations.values()].map((operation) => [
    operation,
    { checkParameters: parametersValidator(operation), readBody: bodyValidator(operation) },
  ]),
);

/** Binds each route to its operation in openapi.yaml, which then decides what may reach the controller. */
export function enforceContract(server: FastifyInstance): void {
  const { maxBodyBytes } = server.settings;
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, bytes, done) => done(null, bytes));

  server.addHook('onRequest', ({ headers }, _reply, done) => {
    // Fastify would refuse the body for a Content-Type that is no media type, though its content decides.
    if (!MEDIA_TYPE.test(headers['content-type'] ?? '')) delete headers['content-type'];
    done();
  });

  server.addHook('onRoute', (route) => {
    const name = `${route.method === 'HEAD' ? 'GET' : String(route.method)} ${route.url}`;
    const operation = operations.get(name);
    // A route that the contract lacks has no scope, so it would be open to all.
    if (!operation && route.url.startsWith('/v1')) throw new Error(`${name} is not in openapi.yaml.`);
    if (!operation) return;

    const { checkParameters, readBody } = validators.get(operation)!;
    route.config = { ...route.config, operation };
    route.bodyLimit =
      operation.body.kind === 'document' ? maxBodyBytes : Math.min(maxBodyBytes, MAX_DATA_BYTES);
    route.preValidation = async (request) => {
      checkParameters(request);
      request.body = readBody(request);
    };
  });
}

/** The methods that the contract has for a path. */
export function methodsAt(path: string): string[] {
  const segments = path.split('/');
  return [...operations.keys()].flatMap((name) => {
    const [method, route] = name.split(' ');
    const pattern = route.split('/');
    const fits = (part: string, index: number): boolean =>
      part.startsWith(':') ? segments[index] !== '' : part === segments[index];
    return pattern.length === segments.length && pattern.every(fits) ? [method] : [];
  });
}
