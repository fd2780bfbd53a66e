import { Injectable } from '@nestjs/common';

import type { ApiKey, KeyDefinition, NewApiKey } from '#contract';
import { isUuid, KeyRepository } from '#store';

import { DEFAULT_LIMIT, HttpProblem, type Page, type PageQuery, readCursor, toPage } from '../http/index.js';
import { hashSecret, newSecret } from './key.secret.js';

@Injectable()
export class KeysService {
  constructor(private readonly keys: KeyRepository) {}

  async create({ name, scopes }: KeyDefinition, createdBy: string): Promise<NewApiKey> {
    const key = newSecret();
    const stored = await this.keys.create({
      name,
      scopes: [...new Set(scopes)],
      hash: hashSecret(key),
      createdBy,
    });
    return { ...stored, key };
  }

  async list({ limit = DEFAULT_LIMIT, cursor }: PageQuery): Promise<Page<ApiKey>> {
    const keys = await this.keys.list(limit + 1, readCursor(cursor, ['time', 'uuid']));
    return toPage(
      keys,
      limit,
      (key) => [new Date(key.createdAt), key.id],
      (key) => key,
    );
  }

  async revoke(id: string, revokedBy: string): Promise<void> {
    if (isUuid(id) && (await this.keys.revoke(id, revokedBy))) return;
    // The secret is an easy thing to pass by mistake, and must not be repeated.
    const named = isUuid(id) ? `the id ${id}` : 'that id. The list of keys gives their ids';
    throw new HttpProblem(404, 'not-found', `No key has ${named}.`);
  }
}
