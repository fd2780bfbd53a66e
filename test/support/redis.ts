import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';

import { freePort } from '../../apps/cli/embedded/index.js';
import { Child } from './children.js';

export type PrivateRedis = Awaited<ReturnType<typeof startRedis>>;

/** A Redis of the test's own. Unless it is `persistent`, it comes back empty from `stop` and `start`. */
export async function startRedis({ persistent = false } = {}) {
  const port = String(await freePort());
  const url = `redis://127.0.0.1:${port}`;
  const folder = mkdtempSync(join(tmpdir(), 'contest-redis-'));
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', ''];
  args.push('--maxmemory-policy', 'noeviction', '--appendonly', persistent ? 'yes' : 'no');
  let server: Child;

  async function start() {
    server = new Child(spawn('redis-server', args));
    await server.waitForOutput(/Ready to accept connections/);
  }

  await start();
  return {
    url,
    start,
    stop: () => server.terminate(),
    kill: () => server.kill(),
    freeze: () => server.freeze(),
    thaw: () => server.thaw(),
    /** Forgets everything, while its clients stay connected. */
    async wipe() {
      const client = new Redis(url);
      await client.flushall();
      await client.quit();
    },
    async close() {
      await server.kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
