// Counts the rows that PostgreSQL reads for a page, which unlike a time does not depend on the machine.
import { createHash } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';

import { JobEventRepository, JobListRepository, TraceRepository } from '#store';

import { fillArchive } from '../../../bench/service/archive.js';
import { query } from '../../support/index.js';
import { useStore } from './open-store.js';

const JOBS = 6000;
const LIMIT = 10;
const store = useStore();
const middle = new Date(Date.UTC(2025, 0, 1, 0, 0, JOBS / 2));
let id;

beforeAll(async () => {
  await fillArchive(store.url, JOBS, 10);
  [{ id }] = await query(store.url, 'SELECT id FROM job WHERE number = $1', [JOBS / 2]);
});

function measure(read) {
  return store.database.prisma.$transaction(async (prisma) => {
    const session: any = { prisma };
    const rowsRead = async () => {
      const [{ rows }] = await session.prisma.$queryRaw`
        SELECT sum(pg_stat_get_xact_tuples_returned(oid))::int AS rows
        FROM pg_class WHERE relnamespace = 'public'::regnamespace`;
      return rows;
    };
    const before = await rowsRead();
    const found = await read(session);
    return { found, rows: (await rowsRead()) - before };
  });
}

test.each([
  {},
  { status: 'failed' },
  { status: 'succeeded' },
  { name: 'plant-7' },
  { labels: [{ key: 'site' }] },
  { labels: [{ key: 'site', value: '7' }], name: 'plant-7' },
  { tuner: 'pump' },
  { problemHash: createHash('md5').update('7').digest('hex') },
  { createdBefore: middle },
  { createdAfter: new Date(0), name: 'plant-7' },
])(
  'a page of jobs filtered by %j reads about as many rows as it shows, however deep',
  async (filter: any) => {
    for (const after of [undefined, [middle, BigInt(JOBS / 2)] as const]) {
      const page = { limit: LIMIT, after, results: true };
      const { found, rows } = await measure((session) => new JobListRepository(session).list(filter, page));
      expect(found.shown).toBe(LIMIT);
      expect(rows).toBeGreaterThan(LIMIT);
      expect(rows).toBeLessThan(8 * LIMIT);
    }
  },
);

test.each([
  ['starts', (session) => new TraceRepository(session).starts(id, 1, LIMIT)],
  ['iterates', (session) => new TraceRepository(session).iterates(id, { after: [1, 0], limit: LIMIT })],
  ['history', (session) => new JobEventRepository(session, store.hub).history(id, 0, LIMIT)],
])("a page of a job's %s reads no other job's", async (_, read) => {
  const { found, rows } = await measure(read);
  expect(found.length).toBeGreaterThan(2);
  expect(rows).toBeLessThan(4 * LIMIT);
});
