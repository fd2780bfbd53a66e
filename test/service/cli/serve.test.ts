import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';

import { cart } from '../../support/documents.js';
import { ContestProcess, freePort, runContest, temporaryFolder, until } from '../../support/index.js';

function start(args: string[], env = {}) {
  const started = new ContestProcess(args, { env: { CONTEST_PORT: 0, CONTEST_THREADS: 1, ...env } });
  onTestFinished(async () => void (await started.terminate()));
  return started;
}

it('solves the example as `npm start` does, and keeps it through a crash of the database and of itself', async () => {
  const dataDir = temporaryFolder();
  const folder = ['--data-dir', dataDir];
  const demo = await start(['demo', ...folder]).ready();
  await demo.waitForOutput(/ContEst is serving/);
  expect(demo.stdout).toMatch(/^suspension succeeded[^]*^spring +20000 [^]*^total .* -[\d.]+%$/m);
  const [solved] = await demo.api.all('/v1/jobs');

  expect(await runContest(['serve', '--port', '0', ...folder])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('in use by another contest process'),
  });

  process.kill(Number.parseInt(readFileSync(join(dataDir, 'postgres/postmaster.pid'), 'utf8')), 'SIGQUIT');
  await demo.waitForOutput(/ended unexpectedly/);
  await until(async () => (await demo.api.get('/readyz')).status === 200);
  expect((await demo.api.solve(cart)).status).toBe('succeeded');

  const created = await runContest(['keys', 'create', 'reader', '--scope', 'read', '--json', ...folder]);
  const { key, id } = JSON.parse(created.stdout);
  await demo.kill();

  const again = await start(['serve', ...folder]).ready();
  expect((await again.api.get('/v1/jobs')).status).toBe(401);
  expect((await again.api.withKey(key).get(`/v1/jobs/${solved.id}`)).body).toEqual(solved);
  expect(await again.terminate()).toEqual({ code: 0, signal: null });

  expect((await runContest(['keys', 'revoke', id, ...folder])).code).toBe(0);
  expect((await runContest(['keys', ...folder])).stdout).toMatch(
    new RegExp(`${id} +read .* revoked +reader`),
  );
});

it('stops on SIGTERM while it is still waiting for its database', async () => {
  const worker = start(['worker'], { DATABASE_URL: `postgresql://127.0.0.1:${await freePort()}/none` });
  await worker.waitForLog((line) => line.level === 'warn');
  expect(await worker.terminate()).toEqual({ code: 0, signal: null });
});
