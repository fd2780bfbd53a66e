import { createHash } from 'node:crypto';

import type { FastifyReply } from 'fastify';

/** A function of the content alone, so every API process gives the same one. */
function etagOf(content: object): string {
  return `"${createHash('sha256').update(JSON.stringify(content)).digest('base64url').slice(0, 22)}"`;
}

/** Whether an If-None-Match header says that the client has this content. A proxy may have weakened the tag. */
export function isKnown(content: object, ifNoneMatch: string | undefined): boolean {
  return ifNoneMatch !== undefined && (ifNoneMatch.trim() === '*' || ifNoneMatch.includes(etagOf(content)));
}

/** Tags the answer, and makes it an empty 304 if the client has it already. */
export function unlessKnown<Content extends object>(
  reply: FastifyReply,
  content: Content,
): Content | undefined {
  reply.headers({ etag: etagOf(content), 'cache-control': 'private, no-cache' });
  if (!isKnown(content, reply.request.headers['if-none-match'])) return content;
  reply.status(304);
  return undefined;
}
