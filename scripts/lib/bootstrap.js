// Brings a fresh clone to where it can run. It may import only what Node itself has.
import { spawn } from 'node:child_process';
import { accessSync, constants, existsSync, lstatSync, mkdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Runs a program on this terminal. @param {string} program @param {string[]} args @returns {Promise<boolean>} */
export function run(program, args, options = {}) {
  return new Promise((resolve, reject) => {
    spawn(program, args, { stdio: 'inherit', ...options })
      .on('error', reject)
      .on('exit', (code) => resolve(code === 0));
  });
}

/** @param {string} message @returns {never} */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

function checkNode() {
  const needed = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) < 0) {
    fail(`ContEst needs Node ${needed} or later, and this is ${process.versions.node}.`);
  }
}

/** npm writes its record of node_modules last, so an interrupted installation does not pass. */
function isInstalled() {
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(record)) return false;
  // A link leads to an installation that is shared, and not ours to replace.
  if (lstatSync('node_modules').isSymbolicLink()) return true;
  const installed = readJson(record).packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, wanted]) =>
      path === '' || installed[path]?.version === wanted.version || (wanted.optional && !installed[path]),
  );
}

/** An account such as `nobody` has no home in which npm could keep its cache, so it is lent one here. */
function cacheFlags() {
  const cache = process.env.npm_config_cache;
  if (!cache) return [];
  try {
    mkdirSync(cache, { recursive: true });
    accessSync(cache, constants.W_OK);
    return [];
  } catch {
    return ['--cache=.cache/npm'];
  }
}

async function install() {
  console.error('Installing dependencies');
  const args = ['ci', '--include=dev', '--include=optional', '--loglevel=error', ...cacheFlags()];
  const npm = process.env.npm_execpath;
  const installed = await (npm?.endsWith('npm-cli.js')
    ? run(process.execPath, [npm, ...args])
    : run('npm', args, { shell: process.platform === 'win32' }));
  if (!installed) fail('The dependencies could not be installed.');
}

/** Installs and builds whatever is missing or out of date, and leaves the process in the project's root. */
export async function bootstrap() {
  process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
  checkNode();
  if (!isInstalled()) await install();
  if (!(await run(process.execPath, ['scripts/build.js']))) fail('The build failed.');
}
