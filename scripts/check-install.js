// Installs ContEst outside the checkout, from a tarball and from this repository's HEAD, and uses each.
// It needs the npm registry and a few minutes, so it is no part of `npm test`: run it before a release.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const repository = new URL('..', import.meta.url);
const scratch = mkdtempSync(join(tmpdir(), 'contest-install-'));
const env = { ...process.env, DATABASE_URL: '', REDIS_URL: '', CONTEST_URL: '', CONTEST_API_KEY: '' };

/** @param {string | URL} cwd @param {string} program @param {string[]} args */
const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, env, encoding: 'utf8' });

/** @param {string} name @param {string} source */
async function check(name, source) {
  const cwd = join(scratch, name);
  const contest = join(cwd, 'node_modules/.bin/contest');
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
  run(cwd, 'npm', 'install', '--loglevel=error', '--no-audit', '--no-fund', source);

  const job = JSON.parse(run(cwd, contest, 'run', 'node_modules/contest/examples/suspension.yaml', '--json'));
  assert.ok(job.result.cost.total < job.result.baseline.cost.total);

  const service = spawn(contest, ['serve', '--port', '0'], {
    cwd,
    env,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const exited = once(service, 'exit');
  try {
    const [{ url }] = await Promise.race([once(service, 'message'), exited]);
    for (const path of ['/', '/assets/dashboard.js', '/docs', '/v1/examples'])
      assert.equal((await fetch(url + path)).status, 200);
  } finally {
    service.kill();
    await exited;
  }
  console.log(`Installed from the ${name}: it solves the example and serves the dashboard.`);
}

try {
  run(repository, 'npm', 'pack', '--loglevel=error', '--pack-destination', scratch);
  await check('tarball', join(scratch, readdirSync(scratch)[0]));
  await check('repository', `git+${repository.href.replace(/\/$/, '')}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
