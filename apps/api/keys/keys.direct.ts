import type { ApiKey, KeyDefinition, NewApiKey } from '#contract';
import { Runtime, type Settings } from '#runtime';
import { Database, KeyRepository } from '#store';

import { checkData } from '../contract/body.validator.js';
import { schemaChecker } from '../contract/schema.checker.js';
import { KeysService } from './keys.service.js';

const ACTOR = 'command-line';
const checkDefinition = schemaChecker('KeyDefinition');

/** Bad input is refused with an error whose message is fit to print. */
export interface DirectKeys {
  create(definition: KeyDefinition): Promise<NewApiKey>;
  list(): Promise<ApiKey[]>;
  revoke(id: string): Promise<void>;
  close(): Promise<void>;
}

/** Manages keys straight in a migrated database: the way in for an operator who has no admin key. */
export function openKeys(settings: Settings): DirectKeys {
  const database = new Database(Runtime.of(settings));
  const keys = new KeysService(new KeyRepository(database));
  return {
    async create(definition) {
      checkData(checkDefinition, definition);
      return keys.create(definition, ACTOR);
    },
    list: async () => (await keys.list({ limit: 2 ** 30 })).items,
    revoke: (id) => keys.revoke(id, ACTOR),
    close: () => database.onApplicationShutdown(),
  };
}
