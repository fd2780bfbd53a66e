import { HttpProblem } from './http-problem.js';

const MAX_LENGTH = 255;

/** The key in an Idempotency-Key header, which is an RFC 8941 string or, as most clients send it, bare. */
export function readIdempotencyKey(header: string | string[] | undefined): string | undefined {
  if (header === undefined) return undefined;
  const text = String(header);
  const quoted = /^"((?:[^"\\]|\\["\\])*)"$/.exec(text);
  const key = quoted ? quoted[1].replace(/\\(.)/g, '$1') : text;
  if (key === '' || key.length > MAX_LENGTH) {
    throw new HttpProblem(400, 'invalid-request', `Idempotency-Key must have 1 to ${MAX_LENGTH} characters.`);
  }
  return key;
}
