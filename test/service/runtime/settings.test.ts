import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

import { createLogger } from '../../../libs/runtime/logger.js';
import { loadSettings } from '../../../libs/runtime/settings.js';
import { settingsTable } from '../../../libs/runtime/settings.table.js';

test('a flag goes before the environment, and that before the default', () => {
  const environment = { CONTEST_PORT: '1', CONTEST_THREADS: '2', CONTEST_LOCK_SECONDS: '' };
  const settings = loadSettings({ port: '3', threads: undefined }, environment);
  expect(settings).toMatchObject({ port: 3, threads: 2, lockSeconds: 30, redisUrl: undefined });
});

test.each([
  ['CONTEST_PORT', '65536'],
  ['CONTEST_PORT', '80.5'],
  ['CONTEST_PORT', '0x50'],
  ['CONTEST_HOST', 'localhost:8080'],
  ['CONTEST_THREADS', '0'],
  ['CONTEST_LOCK_SECONDS', 'Infinity'],
  ['CONTEST_LOCK_SECONDS', '30s'],
  ['CONTEST_LOG_LEVEL', 'loud'],
  ['CONTEST_WEBHOOK_ALLOW_PRIVATE', 'maybe'],
])('%s=%s is refused by name', (variable, value) => {
  expect(() => loadSettings({}, { [variable]: value })).toThrow(
    new RegExp(`^${variable} must be .*"${value}"`),
  );
});

test('every bad setting is named at once, and a secret one is not repeated', () => {
  const load = () =>
    loadSettings({ port: 'x' }, { DATABASE_URL: 'mysql://me:hunter2@db', CONTEST_API_KEY: 'hunter 2' });
  expect(load).toThrow(/--port[^]*CONTEST_API_KEY[^]*DATABASE_URL/);
  expect(load).not.toThrow(/hunter/);
});

test('a database may be named by its socket', () => {
  const url = 'postgresql://me@/contest?host=/run/postgresql';
  expect(loadSettings({}, { DATABASE_URL: url }).databaseUrl).toBe(url);
});

test('the docs list every setting, with its default', () => {
  const page = readFileSync(new URL('../../../docs/settings.md', import.meta.url), 'utf8');
  const rows = new Map(
    [...page.matchAll(/^\| `(\w+)` +\| (.*?) *\|/gm)].map(([, name, value]) => [name, value]),
  );
  const table = Object.values(settingsTable);
  expect([...rows.keys()].sort()).toEqual(table.map(({ variable }) => variable).sort());
  for (const { variable, fallback } of table) {
    // The number of threads depends on the machine.
    if (fallback !== undefined && variable !== 'CONTEST_THREADS')
      expect(rows.get(variable)).toBe(`\`${fallback}\``);
  }
});

test('the log drops secrets that an error quotes, and stays JSON', () => {
  const secrets = ['our"own\\key', `contest_${'k'.repeat(43)}`, 'whsec_c2VjcmV0+/==', 'p%40ss:word'];
  let written = '';
  const log = createLogger(loadSettings({}, { CONTEST_API_KEY: secrets[0] }), {
    write: (line) => (written += line),
  });
  const message = `${secrets.slice(0, 3).join(' ')} postgres://me:${secrets[3]}@db/contest redis://:${secrets[3]}@cache`;
  log.error({ err: Object.assign(new Error(message), { options: { password: 'hunter2' } }) }, 'Failed');
  expect(JSON.parse(written).err.message).toBe(
    '[redacted] [redacted] [redacted] postgres://me:[redacted]@db/contest redis://:[redacted]@cache',
  );
  expect(written).not.toMatch(/hunter2|kkkk|c2Vj|ss:word/);
});
