import { type ContestClient, paginate, unwrap } from '#contract/client';
import type { ApiKey, KeyDefinition, NewApiKey, Scope } from '#contract';
import { type Flags, loadSettings } from '#runtime/settings';

import { withDatabase } from '../hosting/database.source.js';
import { print, printError, printJson, table } from '../output/terminal.js';
import { connect, namesService, type OutputFlags } from '../remote.service.js';

type KeyFlags = Flags & OutputFlags;

interface Keys {
  create(definition: KeyDefinition): Promise<NewApiKey>;
  list(): Promise<ApiKey[]>;
  revoke(id: string): Promise<unknown>;
}

function remoteKeys(client: ContestClient): Keys {
  return {
    create: (body) => unwrap(client.POST('/v1/keys', { body })),
    revoke: (id) => unwrap(client.DELETE('/v1/keys/{id}', { params: { path: { id } } })),
    async list() {
      const keys: ApiKey[] = [];
      for await (const key of paginate((cursor) => client.GET('/v1/keys', { params: { query: { cursor } } })))
        keys.push(key);
      return keys;
    },
  };
}

/** Without a URL the keys are reached in the database, which is how a first key, or a lost one's heir, is made. */
async function withKeys<T>(
  flags: KeyFlags,
  need: { create: boolean },
  use: (keys: Keys) => Promise<T>,
): Promise<T> {
  const settings = loadSettings(flags);
  if (namesService(settings, flags)) return use(remoteKeys(connect(settings)));
  const [{ openKeys }, { migrate }] = await Promise.all([import('../../api/index.js'), import('#store')]);
  return withDatabase(settings, need, async (databaseUrl) => {
    await migrate(databaseUrl);
    const keys = openKeys({ ...settings, databaseUrl });
    try {
      return await use(keys);
    } finally {
      await keys.close();
    }
  });
}

export async function list(flags: KeyFlags): Promise<void> {
  const keys = await withKeys(flags, { create: false }, (keys) => keys.list());
  if (flags.json) return printJson(keys);
  if (keys.length === 0) return printError('No keys.');
  const rows = keys.map((key) => [
    key.id,
    key.scopes.join(','),
    key.createdAt,
    key.revokedAt ? 'revoked' : 'active',
    key.name,
  ]);
  print(table('lllll', [['id', 'scopes', 'created', 'state', 'name'], ...rows]));
}

export async function create(name: string, flags: KeyFlags & { scope: Scope }): Promise<void> {
  const created = await withKeys(flags, { create: true }, (keys) =>
    keys.create({ name, scopes: [flags.scope] }),
  );
  if (flags.json) return printJson(created);
  printError(`Created the ${flags.scope} key ${created.id}. Its secret is shown only now:`);
  print(created.key);
}

export async function revoke(id: string, flags: KeyFlags): Promise<void> {
  await withKeys(flags, { create: false }, (keys) => keys.revoke(id));
  if (flags.json) return printJson({ id, revoked: true });
  print(`Revoked ${id}.`);
}
