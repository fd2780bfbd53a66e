import { isPublicAddress, literalAddress } from '#runtime';

/**
 * What is wrong with a receiver's URL, or null. A name is not resolved here: it may mean another address by
 * the time of sending, which is when the worker checks it.
 */
export function urlFault(text: string, allowPrivate: boolean): string | null {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text))
    return 'must be a URL that starts with https:// or http://.';
  const url = new URL(text);
  if (url.username || url.password) {
    return 'must not hold a user name or password. The signature tells the receiver who is sending.';
  }
  const literal = literalAddress(url);
  const isPrivate = literal ? !isPublicAddress(literal) : /(^|\.)localhost\.?$/.test(url.hostname);
  return isPrivate && !allowPrivate
    ? 'is not a public address. CONTEST_WEBHOOK_ALLOW_PRIVATE=true allows private, loopback and link-local ones.'
    : null;
}
