import { appendFileSync, cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

import { migrate } from '#store';

import { createDatabase, query, root, temporaryFolder } from '../../support/index.js';
import { schemaSql } from './schema-sql.js';

const shipped = join(root, 'prisma/migrations');
const names = readdirSync(shipped).filter((name) => !name.endsWith('.toml'));

async function migratedCopy() {
  const folder = temporaryFolder();
  cpSync(shipped, folder, { recursive: true });
  const url = await createDatabase({ migrated: false });
  await migrate(url, folder);
  const add = (name, sql) => {
    mkdirSync(join(folder, name), { recursive: true });
    writeFileSync(join(folder, name, 'migration.sql'), sql);
  };
  return { url, folder, add };
}

/** All that a Prisma schema can describe. */
async function catalog(url) {
  const rows = await query(
    url,
    `SELECT concat_ws(' ', table_name, column_name, udt_name, datetime_precision, is_nullable, column_default) AS line
     FROM information_schema.columns WHERE table_schema = 'public'
     UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
     UNION SELECT concat_ws(' ', conname, pg_get_constraintdef(oid)) FROM pg_constraint
       WHERE connamespace = 'public'::regnamespace AND contype IN ('p', 'f', 'u')
     UNION SELECT concat_ws(' ', enumtypid::regtype, enumsortorder, enumlabel) FROM pg_enum
     ORDER BY 1`,
  );
  return rows.map(({ line }) => line).filter((line) => !line.includes('_prisma_migrations'));
}

test('the migrations build what the Prisma schema describes', async () => {
  const [fromSchema, { url }] = [await createDatabase({ migrated: false }), await migratedCopy()];
  await query(fromSchema, await schemaSql(fromSchema));
  const expected = await catalog(fromSchema);
  expect(expected.length).toBeGreaterThan(50);
  expect(await catalog(url)).toEqual(expected);
});

test('processes that start together apply each migration once', async () => {
  const url = await createDatabase({ migrated: false });
  const applied = await Promise.all([migrate(url), migrate(url), migrate(url)]);
  expect(applied.flat()).toEqual(names);
});

test('a migration that fails leaves nothing behind, and can be mended', async () => {
  const { url, folder, add } = await migratedCopy();
  add('9999_more', 'CREATE TABLE more (); SELECT 1/0;');
  await expect(migrate(url, folder)).rejects.toThrow('9999_more failed and changed nothing');
  add('9999_more', 'CREATE TABLE more ();');
  expect(await migrate(url, folder)).toEqual(['9999_more']);
  await expect(migrate(url)).rejects.toThrow('newer than this release');
});

test('an edited or half-applied migration is refused', async () => {
  const { url, folder } = await migratedCopy();
  appendFileSync(join(folder, names[0], 'migration.sql'), '-- edited\n');
  await expect(migrate(url, folder)).rejects.toThrow(`${names[0]} was edited`);
  await query(url, 'UPDATE _prisma_migrations SET finished_at = NULL');
  await expect(migrate(url)).rejects.toThrow('failed part of the way');
});
