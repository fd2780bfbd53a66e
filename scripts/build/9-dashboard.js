import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const inputs = ['apps/dashboard', 'libs/contract', 'libs/presentation', 'libs/problem'];
export const outputs = ['dist/site'];

const [site] = outputs;
const swagger = 'node_modules/swagger-ui-dist';

/** The site carries other people's code and a font, and so must carry their licences. @param {string[]} files */
function licencesOf(files) {
  const packages = files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set([...packages, swagger])].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(licen[cs]e|notice|swagger-ui-bundle\.js\.licen)/i.test(name))
      .map(
        (name) =>
          `=== ${folder.split('node_modules/').at(-1)}: ${name}\n\n${readFileSync(join(folder, name), 'utf8')}`,
      ),
  );
}

export async function run() {
  const { build } = await import('esbuild');
  rmSync(site, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: [
      { in: 'apps/dashboard/main.tsx', out: 'dashboard' },
      { in: 'apps/dashboard/styles/index.css', out: 'dashboard' },
      { in: 'apps/dashboard/reference/main.ts', out: 'reference' },
      { in: 'apps/dashboard/reference/reference.css', out: 'reference' },
    ],
    outdir: site,
    tsconfig: 'apps/dashboard/tsconfig.json',
    bundle: true,
    format: 'esm',
    target: 'es2022',
    minify: true,
    metafile: true,
    loader: { '.woff2': 'file' },
    assetNames: '[name]',
    logLevel: 'warning',
  });
  cpSync('apps/dashboard/static', site, { recursive: true });
  for (const name of ['swagger-ui-bundle.js', 'swagger-ui.css'])
    cpSync(join(swagger, name), join(site, name));
  writeFileSync(join(site, 'licences.txt'), licencesOf(Object.keys(metafile.inputs)).join('\n'));
}
