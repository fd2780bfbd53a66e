import { createHash, randomBytes } from 'node:crypto';

/** The prefix lets secret scanners, and our own log, recognise a key. */
export function newSecret(): string {
  return `contest_${randomBytes(32).toString('base64url')}`;
}

/** A secret of 256 random bits cannot be guessed from its hash, so it needs no salt and no slow function. */
export function hashSecret(secret: string): Buffer {
  return createHash('sha256').update(secret).digest();
}
