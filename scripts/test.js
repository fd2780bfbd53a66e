// `npm test`: installs and builds if it must, lints, checks types and runs the tests.
// With arguments it runs only the tests, and hands the arguments to Vitest.
import { bootstrap, fail, run } from './lib/bootstrap.js';

/** @param {string} script @param {string[]} args */
const tool = (script, ...args) => run(process.execPath, [`node_modules/${script}`, ...args]);

async function checkTypes() {
  const service = await tool('typescript/bin/tsc', '--noEmit', '-p', 'tsconfig.json');
  return (await tool('typescript/bin/tsc', '-p', 'apps/dashboard')) && service;
}

await bootstrap();
const filters = process.argv.slice(2);
if (filters.length === 0) {
  console.error('Linting, and checking types');
  const [linted, typed] = await Promise.all([
    tool('eslint/bin/eslint.js', '--max-warnings', '0', '.'),
    checkTypes(),
  ]);
  if (!linted || !typed) fail(linted ? 'The types do not check.' : 'ESLint found faults.');
}
const reporters = ['--reporter=default', '--reporter=./test/support/skip-reporter.ts'];
process.exitCode = (await tool('vitest/vitest.mjs', 'run', ...reporters, ...filters)) ? 0 : 1;
