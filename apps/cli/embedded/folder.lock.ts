import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

import { EmbeddedPostgresError } from './embedded-postgres.error.js';
import { inspectProcess } from './process.inspector.js';

const attempts = 5;

/** Names a running process for good: its id may be reused, but not with the same time of birth. */
function claimOf(pid: number): string | null {
  const live = inspectProcess(pid);
  return live && `${pid}-${live.birth.replace(/\W/g, '')}`;
}

/** The id of another running process that claims the folder. Dead processes' claims are swept away. */
function findRival(claims: string, own: string): number | null {
  for (const claim of readdirSync(claims)) {
    if (claim === own) continue;
    const pid = Number.parseInt(claim, 10);
    if (claimOf(pid) === claim) return pid;
    rmSync(join(claims, claim), { force: true });
  }
  return null;
}

/**
 * Keeps other processes out of a data folder, and returns the function that lets them in again.
 * Each contender leaves its claim before it looks for others, so two can never both win.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const claims = join(folder, 'claims');
  const own = claimOf(process.pid) ?? String(process.pid);
  const release = (): void => rmSync(join(claims, own), { force: true });
  mkdirSync(claims, { recursive: true });

  for (let attempt = 1; ; attempt++) {
    writeFileSync(join(claims, own), '');
    const rival = findRival(claims, own);
    if (rival === null) return release;
    release();
    if (attempt === attempts) {
      throw new EmbeddedPostgresError(
        `The data folder ${folder} is in use by another contest process (pid ${rival}). ` +
          'Stop that one, or choose another folder with --data-dir.',
      );
    }
    // Two that start together see each other and both step back; a random pause parts them.
    await sleep(20 + 100 * Math.random());
  }
}
