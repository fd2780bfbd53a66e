import { timingSafeEqual } from 'node:crypto';

import { Injectable } from '@nestjs/common';

import type { Scope } from '#contract';
import { Runtime } from '#runtime';
import { KeyRepository } from '#store';

import { type Caller, HttpProblem } from '../http/index.js';
import { hashSecret } from '../keys/key.secret.js';

export interface Grant extends Caller {
  readonly scopes: readonly Scope[];
}

const LOCAL_USER: Grant = { keyId: null, actor: 'local', scopes: ['admin'] };
/** Its id is fixed, so that changing the secret keeps its idempotency keys and its count of waiting jobs. */
const ENVIRONMENT_KEY: Grant = {
  keyId: '00000000-0000-0000-0000-000000000000',
  actor: 'CONTEST_API_KEY',
  scopes: ['admin'],
};

/** Finds out who is calling. Every request asks the database, so a revocation holds at once everywhere. */
@Injectable()
export class Authenticator {
  private readonly environmentHash: Buffer | undefined;
  private locked: boolean;

  constructor(
    private readonly keys: KeyRepository,
    { settings: { apiKey } }: Runtime,
  ) {
    this.environmentHash = apiKey === undefined ? undefined : hashSecret(apiKey);
    this.locked = apiKey !== undefined;
  }

  /** Whether keys are required. It never turns false again: revoking the last key must not open the service. */
  async isLocked(): Promise<boolean> {
    if (!this.locked && (await this.keys.anyWasCreated())) this.locked = true;
    return this.locked;
  }

  async authenticate(authorization: string | undefined): Promise<Grant> {
    if (authorization === undefined) {
      if (!(await this.isLocked())) return LOCAL_USER;
      throw unauthorized('missing-key', 'Send an API key as "Authorization: Bearer KEY".');
    }
    const secret = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (!secret) throw unauthorized('invalid-key', 'The Authorization header must be "Bearer KEY".');

    // A stored key comes first. CONTEST_API_KEY is also the command's client key, and a key that
    // happens to be in the server's environment must neither gain scopes nor outlive its revocation.
    const hash = hashSecret(secret);
    const stored = await this.keys.findByHash(hash);
    if (stored?.revoked) throw unauthorized('revoked-key', 'This API key has been revoked.');
    if (stored) return { keyId: stored.id, actor: `${stored.name} (${stored.id})`, scopes: stored.scopes };
    if (this.environmentHash && timingSafeEqual(hash, this.environmentHash)) return ENVIRONMENT_KEY;
    const hint = (await this.isLocked()) ? '' : ' This service has no keys, so send none.';
    throw unauthorized('invalid-key', `This API key is not known.${hint}`);
  }
}

function unauthorized(code: string, detail: string): HttpProblem {
  const challenge = code === 'missing-key' ? 'Bearer' : 'Bearer error="invalid_token"';
  return new HttpProblem(401, code, detail, { headers: { 'www-authenticate': challenge } });
}
