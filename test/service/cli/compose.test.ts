import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';

import { Child } from '../../support/children.js';
import { cart } from '../../support/documents.js';
import { describeBackends, freePort, root, Stack, temporaryFolder } from '../../support/index.js';

const { services } = parse(readFileSync(join(root, 'docker-compose.yml'), 'utf8'), { merge: true });

/** A service's environment, with variables replaced as Compose does it. */
function environmentOf(service: string, variables: Record<string, string>) {
  const expand = (text: string) =>
    text.replace(/\$\{(\w+):([-?])([^}]*)\}/g, (_, name, rule, rest) => {
      if (!variables[name] && rule === '?') throw new Error(rest);
      return variables[name] ?? rest;
    });
  return Object.fromEntries(
    Object.entries<string>(services[service].environment).map(([name, text]) => [name, expand(text)]),
  );
}

describe('docker-compose.yml', () => {
  it('passes dclint', () => {
    const args = ['docker-compose.yml', '--max-warnings', '0'];
    const { status, stdout } = spawnSync(join(root, 'node_modules/.bin/dclint'), args, {
      cwd: root,
      encoding: 'utf8',
    });
    expect(status, stdout).toBe(0);
  });

  it('needs a key, publishes only the API, and lets the worker scale', () => {
    expect(() => environmentOf('api', {})).toThrow('Set CONTEST_API_KEY');
    expect(Object.keys(services).filter((name) => services[name].ports)).toEqual(['api']);
    expect(services.worker.container_name).toBeUndefined();
  });
});

describeBackends(
  "the compose file's commands, run as processes",
  () => {
    it('solve a job with two workers, and keep the queue safe', async () => {
      const stack = await Stack.create();
      onTestFinished(() => stack.close());
      const [redisPort, apiPort] = [String(await freePort()), String(await freePort())];
      const [program, ...args] = services.redis.command;
      const redis = new Child(
        spawn(program, [...args, '--bind', '127.0.0.1', '--port', redisPort], { cwd: temporaryFolder() }),
      );
      onTestFinished(async () => void (await redis.kill()));
      await redis.waitForOutput(/Ready to accept connections/);
      expect(args.join(' ')).toMatch(/--appendonly yes.*--maxmemory-policy noeviction/);

      // Only the addresses differ from a container's: here everything stays on loopback.
      const key = 'a-long-random-secret-for-this-test';
      const here = (text: string) => text.replace('8080', apiPort).replace('0.0.0.0', '127.0.0.1');
      const start = (service: string) => {
        const [command, ...rest] = services[service].command.map(here);
        expect(command).toBe('contest');
        const env = environmentOf(service, { CONTEST_API_KEY: key, CONTEST_THREADS: '1' });
        return stack
          .spawn(rest, {
            ...env,
            DATABASE_URL: stack.databaseUrl,
            REDIS_URL: `redis://127.0.0.1:${redisPort}`,
          })
          .ready();
      };
      const started = await Promise.all(['api', 'worker', 'worker'].map(start));
      const { api } = started[0];

      expect((await api.post('/v1/jobs', cart)).status).toBe(401);
      expect((await api.withKey(key).solve(cart)).status).toBe('succeeded');
      const [, , ...healthcheck] = services.api.healthcheck.test.map(here);
      expect(spawnSync(process.execPath, healthcheck).status).toBe(0);
      for (const service of started) expect(await service.terminate()).toEqual({ code: 0, signal: null });
    });
  },
  ['redis'],
);
