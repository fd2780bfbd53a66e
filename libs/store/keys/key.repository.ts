import { Injectable } from '@nestjs/common';

import type { ApiKey, Scope } from '#contract';

import { Database } from '../database.js';
import type { ApiKey as KeyRow } from '../generated/client.js';
import { SharedReads } from '../shared-reads.js';

export interface KeyMatch {
  readonly id: string;
  readonly name: string;
  readonly scopes: Scope[];
  readonly revoked: boolean;
}

@Injectable()
export class KeyRepository {
  private readonly lookups = new SharedReads<KeyMatch[]>();

  constructor(private readonly database: Database) {}

  async create(data: { name: string; scopes: Scope[]; hash: Buffer; createdBy: string }): Promise<ApiKey> {
    return toKey(
      await this.database.prisma.apiKey.create({ data: { ...data, hash: Uint8Array.from(data.hash) } }),
    );
  }

  /** Oldest first. */
  async list(take: number, after?: readonly [Date, string]): Promise<ApiKey[]> {
    const rows = await this.database.prisma.apiKey.findMany({
      where: after && {
        OR: [{ createdAt: { gt: after[0] } }, { createdAt: after[0], id: { gt: after[1] } }],
      },
      orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
      take,
    });
    return rows.map(toKey);
  }

  /** False if there is no such key. Revoking a key again keeps the first record of it. */
  async revoke(id: string, revokedBy: string): Promise<boolean> {
    const found = await this.database.prisma.$executeRaw`
      UPDATE api_key SET revoked_at = coalesce(revoked_at, now()), revoked_by = coalesce(revoked_by, ${revokedBy})
      WHERE id = ${id}::uuid`;
    return found > 0;
  }

  async findByHash(hash: Buffer): Promise<KeyMatch | undefined> {
    const [match] = await this.lookups.read(
      hash.toString('base64'),
      () => this.database.query`
      SELECT id, name, scopes, revoked_at IS NOT NULL AS revoked FROM api_key WHERE hash = ${hash}`,
    );
    return match;
  }

  /** Revoked keys count. */
  async anyWasCreated(): Promise<boolean> {
    const rows = await this.lookups.read('', () => this.database.query`SELECT id FROM api_key LIMIT 1`);
    return rows.length > 0;
  }
}

function toKey({ id, name, scopes, createdBy, createdAt, revokedAt }: KeyRow): ApiKey {
  return {
    id,
    name,
    scopes: scopes as Scope[],
    createdBy,
    createdAt: createdAt.toISOString(),
    revokedAt: revokedAt?.toISOString() ?? null,
  };
}
