import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';

import { Child } from '../../support/children.js';
import { example, root } from '../../support/index.js';
import { cleanEnvironment } from '../../support/processes.js';

const snippets = [
  ...readFileSync(join(root, 'docs/integrating.md'), 'utf8').matchAll(/```ts\n([^]*?)```/g),
].map(([, code]) => code);

// `npm run check:install` does the same with real installations, which need the registry.
describe('the packed tarball, beside its declared dependencies alone', () => {
  let cwd: string;
  const node = (args: string[], env = {}) =>
    execFileSync(process.execPath, args, { cwd, env: cleanEnvironment(env), encoding: 'utf8' });

  beforeAll(() => {
    cwd = mkdtempSync(join(tmpdir(), 'contest-package-'));
    const installed = join(cwd, 'node_modules/contest');
    mkdirSync(installed, { recursive: true });
    const packed = execFileSync('npm', ['pack', '--silent', '--ignore-scripts', '--pack-destination', cwd], {
      cwd: root,
      encoding: 'utf8',
    });
    execFileSync('tar', ['-xzf', join(cwd, packed.trim()), '-C', installed, '--strip-components=1']);
    const { dependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
    for (const name of [...Object.keys(dependencies), '@types/node']) {
      mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true });
      symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name));
    }
  });
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));

  it("serves the dashboard, and the manual's TypeScript compiles and runs against it", async () => {
    const command = ['node_modules/contest/dist/apps/cli/main.js', 'serve', '--port', '0', '--threads', '1'];
    const service = new Child(spawn(process.execPath, command, { cwd, env: cleanEnvironment() }));
    onTestFinished(async () => void (await service.terminate()));

    expect(snippets.length).toBeGreaterThanOrEqual(2);
    const files = snippets.map((_, index) => `snippet-${index}.mts`);
    files.forEach((file, index) => writeFileSync(join(cwd, file), snippets[index]));
    writeFileSync(join(cwd, 'suspension.yaml'), example('suspension'));
    node([
      join(root, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      ...files,
    ]);

    const [, url] = await service.waitForOutput(/serving at (\S+),/);
    for (const path of ['/', '/assets/dashboard.js', '/docs'])
      expect((await fetch(url + path)).status).toBe(200);
    for (const file of files)
      expect(node([file.replace('.mts', '.mjs')], { CONTEST_URL: url })).toMatch(/\d\.\d/);
  });

  it('exports what it has promised, and nothing else', () => {
    const script = `
      for (const name of ['contest', 'contest/client']) console.log(Object.keys(await import(name)).join(' '));
      await import('contest/dist/libs/linalg/index.js').catch((error) => console.log(error.code));`;
    expect(node(['--input-type=module', '-e', script]).trim().split('\n')).toEqual([
      'ApiError DocumentError SolveError createClient paginate solve unwrap validate',
      'ApiError createClient paginate unwrap',
      'ERR_PACKAGE_PATH_NOT_EXPORTED',
    ]);
  });

  it('has a JSON Schema that stands alone, passes the examples and catches a slip', () => {
    const schema = JSON.parse(node(['-p', "JSON.stringify(require('contest/schema.json'))"]));
    const fits = new Ajv2020({ allowUnionTypes: true }).compile(schema);
    for (const name of ['suspension', 'distillation', 'hvdc', 'pll', 'spacecraft'])
      expect(fits(parse(example(name))), name).toBe(true);
    expect(fits({ ...parse(example('pll')), serach: {} })).toBe(false);
  });
});
