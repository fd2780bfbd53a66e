import { createHash } from 'node:crypto';

import type { Revision } from '#contract';
import type { RevisionReceipt, RevisionRequest } from '#store';

import { type Caller, HttpProblem, invalidBody, quote } from '../http/index.js';
import type { Attributes } from './event.envelope.js';

/** What every request for a revision has besides its body. */
export interface Order {
  readonly tuner: string;
  readonly caller: Caller;
  readonly idempotencyKey: string | undefined;
}

export function toRequest(
  { tuner, caller: { actor, keyId }, idempotencyKey }: Order,
  cause: Revision['cause'],
  body: Uint8Array | string,
  { source, id }: Attributes = {},
): RevisionRequest {
  const idempotency =
    idempotencyKey === undefined
      ? undefined
      : { key: digest([keyId, idempotencyKey]), requestHash: digest([cause, source, id], body) };
  return { tuner, actor, keyId, idempotency, eventKey: id && digest([source, id]) };
}

/** The revision that a request made, now or when it was first sent; or else the refusal that it deserves. */
export function revisionOf(receipt: RevisionReceipt, tuner: string): Revision {
  switch (receipt.status) {
    case 'accepted':
    case 'repeated':
      return receipt.revision;
    case 'no-tuner':
      throw noSuchTuner(tuner);
    case 'key-reused':
      throw new HttpProblem(
        422,
        'idempotency-key-reused',
        'This Idempotency-Key was used for another request.',
      );
    case 'redefined':
      throw new HttpProblem(503, 'busy', 'The tuner keeps being redefined. Try again.', {
        retryAfterSeconds: 1,
      });
    case 'no-design': {
      const what = receipt.target ? `is ${receipt.target.outcome}, so it has no design` : 'does not exist';
      throw invalidBody([{ pointer: '/revision', message: `${what}. Name one that was adopted or kept.` }]);
    }
  }
}

export function noSuchTuner(name: string): HttpProblem {
  return new HttpProblem(404, 'not-found', `No tuner is named ${quote(name)}.`);
}

/** Text of any length and content becomes a short key that an index can hold. */
function digest(parts: unknown[], bytes: Uint8Array | string = ''): string {
  return createHash('sha256').update(JSON.stringify(parts)).update(bytes).digest('base64url');
}
