// Runs the steps in scripts/build in name order, skipping each whose inputs have not changed.
// A step exports `inputs` and `outputs` (paths from the project's root) and `run()`.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
mkdirSync('.cache', { recursive: true });

/** @param {string} path @returns {string[]} */
function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/** @param {string[]} paths @returns {string} */
function fingerprint(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesUnder)) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

for (const name of readdirSync('scripts/build').sort()) {
  const step = await import(`./build/${name}`);
  const stamp = join('.cache', `${name}.stamp`);
  const current = fingerprint([`scripts/build/${name}`, 'package-lock.json', ...step.inputs]);
  const upToDate =
    step.outputs.every(existsSync) && existsSync(stamp) && readFileSync(stamp, 'utf8') === current;
  if (upToDate) continue;
  console.error(`Building ${name.replace(/^\d+-|\.js$/g, '')}`);
  await step.run();
  writeFileSync(stamp, current);
}
