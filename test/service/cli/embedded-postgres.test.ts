import { spawn } from 'node:child_process';
import {
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';

import { runningDatabaseUrl, startEmbeddedPostgres } from '../../../apps/cli/embedded/index.js';
import { installedBinaries } from '../../../apps/cli/embedded/postgres.binaries.js';
import { inspectProcess } from '../../../apps/cli/embedded/process.inspector.js';
import { Child } from '../../support/children.js';
import { query } from '../../support/postgres.js';
import { root, temporaryFolder } from '../../support/project.js';
import { until } from '../../support/until.js';

async function start(options: Parameters<typeof startEmbeddedPostgres>[0]) {
  const postgres = await startEmbeddedPostgres(options);
  onTestFinished(() => postgres.stop());
  return postgres;
}

/** Another process that owns the folder, and has written one row. */
async function startOwner(dataDir: string) {
  const script = `
    const { startEmbeddedPostgres } = await import('./dist/apps/cli/embedded/index.js');
    const { url, server } = await startEmbeddedPostgres({ dataDir: process.argv[1] });
    console.log(JSON.stringify({ url, serverPid: server.pid }));`;
  const owner = new Child(
    spawn(process.execPath, ['--input-type=module', '-e', script, dataDir], { cwd: root }),
  );
  onTestFinished(async () => void (await owner.kill()));
  const { url, serverPid } = JSON.parse((await owner.waitForOutput(/\{.*\}/))[0]);
  await query(url, 'CREATE TABLE kept AS SELECT 7 AS value');
  return { owner, url, serverPid };
}

const kept = async (url: string) => (await query(url, 'SELECT value FROM kept'))[0].value;

describe('embedded PostgreSQL', () => {
  it('keeps its data in the folder asked for, below a private one that stays private', async () => {
    const parent = temporaryFolder();
    const dataDir = join(parent, "it's a földer");
    const first = await startEmbeddedPostgres({ dataDir });
    await query(first.url, 'CREATE TABLE kept AS SELECT 7 AS value');
    expect(runningDatabaseUrl(dataDir)).toBe(first.url);
    await first.stop();
    expect(runningDatabaseUrl(dataDir)).toBeNull();
    expect(statSync(parent).mode & 0o777).toBe(0o700);

    const restored = join(parent, 'restored');
    cpSync(dataDir, restored, { recursive: true });
    const { url } = await start({ dataDir: restored });
    expect(await kept(url)).toBe(7);
    expect(
      await query(
        url,
        "SELECT datcollate, pg_encoding_to_char(encoding) AS encoding FROM pg_database WHERE datname = 'contest'",
      ),
    ).toEqual([{ datcollate: 'C', encoding: 'UTF8' }]);
    await expect(query(url.replace(/:\w+@/, ':wrong@'), 'SELECT 1')).rejects.toThrow(
      /password authentication/,
    );

    writeFileSync(join(dataDir, 'postgres/PG_VERSION'), '12\n');
    await expect(startEmbeddedPostgres({ dataDir })).rejects.toThrow(
      /data of PostgreSQL 12.*embeds PostgreSQL 18/,
    );
  });

  it('runs from a private folder in which the install script never ran', async () => {
    const binaries = join(temporaryFolder(), 'native');
    cpSync(installedBinaries(), binaries, {
      recursive: true,
      filter: (path) => !lstatSync(path).isSymbolicLink(),
    });
    const { url } = await start({ binaries });
    await query(url, 'DO $$ BEGIN PERFORM 1; END $$');
    expect(readdirSync(join(binaries, 'lib'))).not.toContain('libpq.so.5');
  });

  it('refuses a folder in use, and stops the server when its owner is killed', async () => {
    const dataDir = temporaryFolder();
    const { owner, url, serverPid } = await startOwner(dataDir);
    await expect(startEmbeddedPostgres({ dataDir })).rejects.toThrow(
      `in use by another contest process (pid ${owner.pid})`,
    );
    expect(await kept(url)).toBe(7);

    await owner.kill();
    await until(() => inspectProcess(serverPid) === null);
    expect(await kept((await start({ dataDir })).url)).toBe(7);
  });

  it('takes over from an orphaned server', async () => {
    const dataDir = temporaryFolder();
    const { owner, serverPid } = await startOwner(dataDir);
    process.kill(serverPid, 'SIGSTOP');
    await owner.kill();
    expect(await kept((await start({ dataDir })).url)).toBe(7);
    expect(inspectProcess(serverPid)).toBeNull();
  });

  it('recovers from a killed server, and spares the process that now has its id', async () => {
    const dataDir = temporaryFolder();
    const { owner, serverPid } = await startOwner(dataDir);
    process.kill(serverPid, 'SIGKILL');
    await owner.kill();

    const bystander = new Child(spawn('sleep', ['600']));
    onTestFinished(async () => void (await bystander.kill()));
    const pidFile = join(dataDir, 'postgres/postmaster.pid');
    writeFileSync(pidFile, readFileSync(pidFile, 'utf8').replace(/^\d+/, String(bystander.pid)));
    writeFileSync(join(dataDir, 'claims', `${bystander.pid}-1`), '');

    expect(await kept((await start({ dataDir })).url)).toBe(7);
    expect(bystander.exit).toBeNull();
  });

  it("leaves a stranger's files alone, and names a folder that it cannot use", async () => {
    const dataDir = temporaryFolder();
    const notes = join(dataDir, 'postgres/notes.txt');
    mkdirSync(join(dataDir, 'postgres'));
    writeFileSync(notes, 'mine');
    await expect(startEmbeddedPostgres({ dataDir })).rejects.toThrow('not a database that ContEst made');
    await expect(startEmbeddedPostgres({ dataDir: notes })).rejects.toThrow(`Cannot keep data in ${notes}`);
    expect(existsSync(notes)).toBe(true);
  });
});
