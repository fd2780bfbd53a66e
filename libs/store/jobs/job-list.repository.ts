import { Injectable } from '@nestjs/common';

import type { JobStatus } from '#contract';

import { Database } from '../database.js';
import { Prisma } from '../generated/client.js';
import { JOB_COLUMNS, type JobRow, tagOf, toJob } from './job.row.js';
import type { StoredJob } from './job.types.js';

/** A page ends early once its results pass this size. */
const PAGE_BYTES = 8 * 2 ** 20;

export interface JobFilter {
  readonly status?: JobStatus;
  readonly name?: string;
  /** All must match. One without a value matches any. */
  readonly labels?: readonly { readonly key: string; readonly value?: string }[];
  readonly tuner?: string;
  readonly problemHash?: string;
  readonly createdAfter?: Date;
  readonly createdBefore?: Date;
}

/** A job's place in the list: when it was created, and its number. */
type JobPosition = readonly [createdAt: Date, number: bigint];

interface PageRequest {
  readonly limit: number;
  readonly after?: JobPosition;
  readonly results: boolean;
}

interface JobRows {
  /** More than `shown` if there is a next page. */
  readonly rows: { readonly job: StoredJob; readonly position: JobPosition }[];
  readonly shown: number;
}

type ListedRow = JobRow & { number: bigint; result: string | null; fits: boolean };

@Injectable()
export class JobListRepository {
  constructor(private readonly database: Database) {}

  /** Newest first. Each filter has an index in this order, so a page costs the same however deep it is. */
  async list(filter: JobFilter, page: PageRequest): Promise<JobRows> {
    // No stored tuner or hash holds NUL, and PostgreSQL would refuse to look for one.
    if (`${filter.tuner}${filter.problemHash}`.includes('\0')) return { rows: [], shown: 0 };
    const rows = await this.database.prisma.$queryRaw<ListedRow[]>(pageQuery(filter, page));
    return {
      rows: rows.map((row) => ({
        job: toJob(row, row.result),
        position: [row.createdAt, row.number],
      })),
      shown: Math.min(page.limit, rows.filter(({ fits }) => fits).length),
    };
  }
}

function pageQuery(filter: JobFilter, { limit, after, results }: PageRequest): Prisma.Sql {
  const { sql, raw, join, empty } = Prisma;
  const [lead, ...otherTags] = tagsOf(filter);
  // The rows are walked in the order of one tag's index if there is a tag, and of the job's own if not.
  const walked = raw(lead ? 'lead' : 'job');
  const conditions = [
    sql`true`,
    filter.status && sql`job.status = ${filter.status}::job_status`,
    filter.tuner !== undefined && sql`job.tuner = ${filter.tuner}`,
    filter.problemHash !== undefined && sql`job.problem_hash = ${filter.problemHash}`,
    filter.createdAfter && sql`${walked}.created_at > ${instant(filter.createdAfter)}`,
    filter.createdBefore && sql`${walked}.created_at < ${instant(filter.createdBefore)}`,
    after && sql`(${walked}.created_at, ${walked}.number) < (${instant(after[0])}, ${after[1]}::bigint)`,
    // Not EXISTS: the planner would take tags to be independent, expect few rows, and sort them all.
    ...otherTags.map(
      (tag) => sql`(
        SELECT true FROM job_tag WHERE tag = ${tag} AND created_at = lead.created_at AND number = lead.number)`,
    ),
  ].filter((condition) => typeof condition === 'object');
  return sql`
    WITH page AS (
      SELECT job.* FROM job ${lead ? sql`JOIN job_tag lead ON lead.job_id = job.id AND lead.tag = ${lead}` : empty}
      WHERE ${join(conditions, ' AND ')}
      ORDER BY ${walked}.created_at DESC, ${walked}.number DESC LIMIT ${limit + 1}
    ), measured AS (
      SELECT *, NOT ${results} OR coalesce(sum(octet_length(result)) OVER earlier, 0) < ${PAGE_BYTES} AS fits
      FROM page
      WINDOW earlier AS (ORDER BY created_at DESC, number DESC ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW)
    )
    SELECT ${JOB_COLUMNS}, number, fits, CASE WHEN ${results} AND fits THEN result END AS result
    FROM measured AS job ORDER BY created_at DESC, number DESC`;
}

/** Those that are likely to match the fewest jobs come first. */
function tagsOf({ name, labels = [] }: JobFilter): string[] {
  const bareLast = labels.toSorted((a, b) => Number(a.value === undefined) - Number(b.value === undefined));
  const tags = bareLast.map(({ key, value }) =>
    value === undefined ? tagOf('label', key) : tagOf('label', key, value),
  );
  return name === undefined ? tags : [tagOf('name', name), ...tags];
}

function instant(time: Date): Prisma.Sql {
  return Prisma.sql`${time.toISOString()}::timestamptz`;
}
