import type { FastifyRequest } from 'fastify';
import { parse } from 'yaml';

import type { Fault } from '#contract';

import { HttpProblem, invalidBody, quote } from '../http/http-problem.js';
import type { Operation } from './contract.js';
import { type Checker, jsonChecker, pointerStep } from './schema.checker.js';

/** A body that is no document is parsed on the event loop, so it must be small. */
export const MAX_DATA_BYTES = 8 * 1024;

const utf8 = new TextDecoder('utf-8', { fatal: true });

/**
 * Turns a request's bytes into what its controller takes. Content-Type decides nothing here, because
 * `curl -d` calls everything a form.
 */
export function bodyValidator({ body }: Operation): (request: FastifyRequest) => unknown {
  if (body.kind !== 'data') return body.kind === 'document' ? bytesOf : () => undefined;
  const check = jsonChecker(body.schema);
  return (request) => {
    const value = parseData(bytesOf(request));
    checkData(check, value);
    return value;
  };
}

/** Throws the 422 for a body that was read, if it has any fault. */
export function checkData(check: Checker, value: unknown): void {
  const faults = check(value);
  // Only a body that fits its schema is known to be shallow enough to walk.
  const errors = faults.length > 0 ? faults : unstorableText(value, '');
  if (errors.length > 0) throw invalidBody(errors);
}

function bytesOf({ body, headers }: FastifyRequest): Buffer {
  const encoding = headers['content-encoding'] ?? 'identity';
  if (encoding !== 'identity') {
    const detail = `Content-Encoding ${quote(encoding)} is not supported. Send the body uncompressed.`;
    throw new HttpProblem(415, 'unsupported-encoding', detail, {
      headers: { 'accept-encoding': 'identity' },
    });
  }
  return (body as Buffer | undefined) ?? Buffer.alloc(0);
}

/** YAML includes JSON. Aliases are of no use in so small a body, and could make it circular. */
function parseData(bytes: Buffer): unknown {
  if (bytes.length === 0) throw new HttpProblem(400, 'unreadable-body', 'The body is empty.');
  try {
    return parse(utf8.decode(bytes), { maxAliasCount: 0, logLevel: 'error' });
  } catch (error) {
    const [reason] = (error as Error).message.split(/:?\n/);
    throw new HttpProblem(400, 'unreadable-body', `The body is not JSON or YAML in UTF-8. ${reason}.`);
  }
}

/** JSON can spell NUL and half of a surrogate pair. PostgreSQL refuses the first and garbles the second. */
function unstorableText(value: unknown, pointer: string): Fault[] {
  if (typeof value === 'string') {
    return /[\0\p{Cs}]/u.test(value) ? [{ pointer, message: 'must not hold NUL or a lone surrogate.' }] : [];
  }
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, entry]) => unstorableText(entry, pointer + pointerStep(key)));
}
