import { Injectable } from '@nestjs/common';

import type { StartSummary, StopReason } from '#codesign';
import type { Iterate, Start } from '#contract';

import { Database } from '../database.js';
import { Prisma } from '../generated/client.js';
import { fromJson } from './job.row.js';

interface StartRow {
  start: number;
  purpose: string;
  attempts: number;
  summary: string | null;
  first: string | null;
  last: string | null;
  iterations: number | null;
  leased: boolean | null;
  jobEnded: boolean;
  stop: StopReason | null;
}

interface IterateRow {
  start: number;
  iteration: number;
  data: string;
  hasDuals: boolean;
}

/** Reads the path that a job's search took: its starts, their iterates and the duals. */
@Injectable()
export class TraceRepository {
  constructor(private readonly database: Database) {}

  async starts(jobId: string, after: number, limit: number): Promise<Start[]> {
    const rows = await this.database.prisma.$queryRaw<StartRow[]>`
      SELECT task.start, purpose, attempts, summary, first.data AS first, last.data AS last,
        last.iteration AS iterations, job.stop, job.finished_at IS NOT NULL AS "jobEnded",
        task.index IN (SELECT task_index FROM work_item WHERE job_id = ${jobId}::uuid AND lease_until > now()) AS leased
      FROM task
      JOIN job ON job.id = task.job_id
      LEFT JOIN iterate first ON (first.job_id, first.start, first.iteration) = (job.id, task.start, 0)
      LEFT JOIN LATERAL (
        SELECT iteration, data FROM iterate WHERE job_id = job.id AND start = task.start
        ORDER BY iteration DESC LIMIT 1
      ) last ON true
      WHERE task.job_id = ${jobId}::uuid AND task.start > ${after}::int
      ORDER BY task.index LIMIT ${limit}`;
    return rows.map(toStart);
  }

  /** By start and then by iteration, from just past `after`. */
  async iterates(
    jobId: string,
    { start, after, limit }: { start?: number; after?: readonly [number, number]; limit: number },
  ): Promise<Iterate[]> {
    const { sql, empty } = Prisma;
    const rows = await this.database.prisma.$queryRaw<IterateRow[]>`
      SELECT start, iteration, data, coalesce((
        SELECT true FROM iterate_duals duals
        WHERE (duals.job_id, duals.start, duals.iteration) = (iterate.job_id, iterate.start, iterate.iteration)
      ), false) AS "hasDuals"
      FROM iterate
      WHERE job_id = ${jobId}::uuid
        ${start === undefined ? empty : sql`AND start = ${start}::int`}
        ${after ? sql`AND (start, iteration) > (${after[0]}::int, ${after[1]}::int)` : empty}
      ORDER BY start, iteration LIMIT ${limit}`;
    return rows.map(({ start, iteration, data, hasDuals }) => ({
      start,
      iteration,
      ...JSON.parse(data),
      hasDuals,
    }));
  }

  async iterate(jobId: string, start: number, iteration: number): Promise<Iterate | null> {
    const [found] = await this.iterates(jobId, { start, after: [start, iteration - 1], limit: 1 });
    return found?.iteration === iteration ? found : null;
  }

  async duals(jobId: string, start: number, iteration: number): Promise<Uint8Array | null> {
    const where = { jobId_start_iteration: { jobId, start, iteration } };
    return (await this.database.prisma.iterateDuals.findUnique({ where }))?.packed ?? null;
  }
}

function toStart(row: StartRow): Start {
  const summary = fromJson<StartSummary>(row.summary);
  const last = fromJson<Iterate>(row.last);
  // A start with no summary in a job that has ended was cut off, or never ran.
  const termination = summary?.termination ?? (row.jobEnded ? (row.stop ?? 'failed') : null);
  return {
    start: row.start,
    purpose: JSON.parse(row.purpose),
    status: termination ? 'ended' : row.leased ? 'running' : 'queued',
    first: toPoint(fromJson<Iterate>(row.first)),
    end: toPoint(summary?.end ?? null),
    termination,
    error: summary?.error ?? null,
    iterations: row.iterations ?? 0,
    evaluations: (summary ?? last)?.evaluations ?? 0,
    attempts: row.attempts,
  };
}

function toPoint(point: Start['first']): Start['first'] {
  return point && { design: point.design, cost: point.cost };
}
