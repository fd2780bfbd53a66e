import { readdirSync, readFileSync } from 'node:fs';

import { PrismaPg } from '@prisma/adapter-pg';
import { bindMigrationAwareSqlAdapterFactory } from '@prisma/driver-adapter-utils';
import * as bindings from '@prisma/schema-engine-wasm/schema_engine_bg';

const root = new URL('../../../', import.meta.url);

/** The SQL with which Prisma's own engine would create prisma/schema in the empty database at `url`. */
export async function schemaSql(url) {
  const wasm = readFileSync(new URL('node_modules/@prisma/schema-engine-wasm/schema_engine_bg.wasm', root));
  const { instance } = await WebAssembly.instantiate(wasm, { './schema_engine_bg.js': bindings });
  bindings.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();

  const folder = new URL('prisma/schema/', root);
  const files = readdirSync(folder).map((path) => ({
    path,
    content: readFileSync(new URL(path, folder), 'utf8'),
  }));
  const engine = await bindings.SchemaEngine.new(
    { datamodels: files.map(({ path, content }) => [path, content]) },
    () => {},
    bindMigrationAwareSqlAdapterFactory(new PrismaPg(url)),
  );
  const { stdout } = await engine.diff({
    from: { tag: 'empty' },
    to: { tag: 'schemaDatamodel', files },
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  return stdout;
}
