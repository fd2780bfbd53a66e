import { lookup } from 'node:dns';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { LookupFunction } from 'node:net';

import { Webhook } from 'standardwebhooks';

import { isPublicAddress, literalAddress } from '#runtime';
import type { ClaimedDelivery } from '#store';

export interface SendOptions {
  readonly allowPrivate: boolean;
  readonly timeoutSeconds: number;
  /** Aborted when the worker shuts down. */
  readonly signal: AbortSignal;
}

export interface SendOutcome {
  readonly statusCode: number | null;
  /** Null exactly if the receiver took it. */
  readonly error: string | null;
  readonly retryAfterSeconds?: number;
}

/** Signs and posts one notification, and never throws. Node's own client follows no redirects. */
export async function send(delivery: ClaimedDelivery, options: SendOptions): Promise<SendOutcome> {
  try {
    const { statusCode = 0, headers } = await post(delivery, options);
    if (statusCode >= 200 && statusCode < 300) return { statusCode, error: null };
    const note = statusCode >= 300 && statusCode < 400 ? ', and redirects are not followed' : '';
    const retryAfterSeconds = Number(headers['retry-after']) || undefined;
    return { statusCode, error: `The receiver answered ${statusCode}${note}.`, retryAfterSeconds };
  } catch (thrown) {
    const { message, code } = thrown as NodeJS.ErrnoException;
    const reason = options.signal.aborted
      ? 'The worker shut down before the answer came.'
      : message || String(code);
    return { statusCode: null, error: reason.replace(/[\0\p{Cs}]/gu, '').slice(0, 500) };
  }
}

async function post(
  { id, url, secret, payload }: ClaimedDelivery,
  options: SendOptions,
): Promise<IncomingMessage> {
  const { allowPrivate, timeoutSeconds, signal } = options;
  const target = new URL(url);
  // Node does not look up an address that is spelt out.
  const literal = literalAddress(target);
  if (!allowPrivate && literal && !isPublicAddress(literal)) throw refusal(literal);

  const now = new Date();
  const request = (target.protocol === 'https:' ? https : http).request(target, {
    method: 'POST',
    // A connection of its own, so that every attempt passes the lookup.
    agent: false,
    lookup: allowPrivate ? undefined : lookUpPublic,
    signal,
    headers: {
      'content-type': 'application/json',
      'user-agent': 'ContEst',
      'webhook-id': id,
      'webhook-timestamp': Math.floor(now.getTime() / 1000),
      'webhook-signature': new Webhook(secret).sign(id, now, payload),
    },
  });
  const timeout = setTimeout(
    () => request.destroy(new Error(`No answer came in ${timeoutSeconds} s.`)),
    1000 * timeoutSeconds,
  );
  const answered = new Promise<IncomingMessage>((resolve, reject) => {
    request.on('response', resolve).on('error', reject);
    request.on('close', () => reject(new Error('The connection closed with no answer.')));
  });
  request.end(payload);
  // The status is all that counts. The body is left unread, as a receiver could make it endless.
  return answered.finally(() => {
    clearTimeout(timeout);
    request.destroy();
  });
}

/** The socket connects to the very addresses that are checked here, so a name cannot change in between. */
const lookUpPublic: LookupFunction = (hostname, options, callback) => {
  lookup(hostname, { ...options, all: true }, (error, found) => {
    if (error) return callback(error, []);
    const allowed = found.filter(({ address }) => isPublicAddress(address));
    if (allowed.length === 0) return callback(refusal(hostname), []);
    return options.all ? callback(null, allowed) : callback(null, allowed[0].address, allowed[0].family);
  });
};

function refusal(host: string): Error {
  return new Error(`Refused: ${host} is not a public address. CONTEST_WEBHOOK_ALLOW_PRIVATE=true allows it.`);
}
