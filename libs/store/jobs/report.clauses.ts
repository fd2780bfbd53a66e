// The clauses that add a report's rows. Each reads the job's id from `held`, which is empty once the lease
// has lapsed. Rows travel as one array for each column, so a statement's text does not depend on their number.
import type { Task } from '#codesign';

import { Prisma } from '../generated/client.js';
import { binaryArray } from '../statement.js';
import { toJson } from './job.row.js';
import type { Report, TaskAdvance } from './work.types.js';

const { sql } = Prisma;

/** The clauses for whatever tasks, iterates and duals the report holds, each with a leading comma. */
export function rowClauses(report: Report): Prisma.Sql {
  const clauses = [
    newTasks(report),
    advancedTasks(report),
    iterates(report.advances),
    duals(report.advances),
  ];
  return clauses.reduce<Prisma.Sql>((all, clause) => (clause ? sql`${all}, ${clause}` : all), Prisma.empty);
}

/** The report's new tasks that its writer does not run itself. */
export function tasksForOthers({ created, advances, sequel }: Report): Task[] {
  if (sequel.kind !== 'continue') return [];
  const own = new Set([sequel.task, ...advances.map(({ index }) => index)]);
  return created.filter(({ index }) => !own.has(index));
}

function newTasks(report: Report): Prisma.Sql | null {
  const { created } = report;
  if (created.length === 0) return null;
  const advances = created.map(({ index }) => report.advances.find((advance) => advance.index === index));
  const kept = report.sequel.kind === 'continue' ? report.sequel.task : null;
  return sql`new_tasks AS (
    INSERT INTO task (job_id, index, kind, start, purpose, spec, attempts, checkpoint, outcome, summary)
    SELECT held.job_id, rows.* FROM held, unnest(
      ${created.map(({ index }) => index)}::int[],
      ${created.map(({ kind }) => kind)}::text[],
      ${created.map(({ start }) => start)}::int[],
      ${created.map(({ purpose }) => toJson(purpose))}::text[],
      ${binaryArray(
        'bytea',
        created.map(({ spec }) => spec),
      )},
      ${created.map(({ index }, at) => Number(index === kept || advances[at] !== undefined))}::int[],
      ${stateColumns(advances)}) rows)`;
}

function advancedTasks(report: Report): Prisma.Sql | null {
  const firstNew = report.created[0]?.index ?? Infinity;
  const advances = report.advances.filter(({ index }) => index < firstNew);
  if (advances.length === 0) return null;
  const indices = advances.map(({ index }) => index);
  return sql`advanced_tasks AS (
    UPDATE task SET checkpoint = rows.checkpoint, outcome = rows.outcome, summary = rows.summary
    FROM unnest(${indices}::int[], ${stateColumns(advances)}) rows (index, checkpoint, outcome, summary)
    WHERE task.job_id = (SELECT job_id FROM held) AND task.index = ANY (${indices}::int[]) AND task.index = rows.index)`;
}

function stateColumns(advances: readonly (TaskAdvance | undefined)[]): Prisma.Sql {
  return sql`
    ${binaryArray(
      'bytea',
      advances.map((advance) => advance?.checkpoint ?? null),
    )},
    ${binaryArray(
      'bytea',
      advances.map((advance) => advance?.outcome ?? null),
    )},
    ${binaryArray(
      'text',
      advances.map((advance) => toJson(advance?.summary ?? null)),
    )}`;
}

function iterates(advances: readonly TaskAdvance[]): Prisma.Sql | null {
  const rows = advances.flatMap(({ start, iterates }) =>
    iterates.map(({ iteration, design, cost, gradient, stationarity, evaluations, sensors }) => ({
      start,
      iteration,
      data: JSON.stringify({ design, cost, gradient, stationarity, evaluations, sensors }),
    })),
  );
  if (rows.length === 0) return null;
  return sql`new_iterates AS (
    INSERT INTO iterate (job_id, start, iteration, data)
    SELECT held.job_id, rows.* FROM held, unnest(
      ${rows.map(({ start }) => start)}::int[],
      ${rows.map(({ iteration }) => iteration)}::int[],
      ${binaryArray(
        'text',
        rows.map(({ data }) => data),
      )}) rows)`;
}

function duals(advances: readonly TaskAdvance[]): Prisma.Sql | null {
  const rows = advances
    .flatMap(({ start, iterates, summary, lastDuals }) => [
      ...iterates.map(({ iteration, duals }) => ({ start, iteration, packed: duals })),
      { start, iteration: summary?.end?.iteration, packed: lastDuals },
    ])
    .filter(({ iteration, packed }) => packed !== null && iteration !== undefined);
  if (rows.length === 0) return null;
  return sql`new_duals AS (
    INSERT INTO iterate_duals (job_id, start, iteration, packed)
    SELECT held.job_id, rows.* FROM held, unnest(
      ${rows.map(({ start }) => start)}::int[],
      ${rows.map(({ iteration }) => iteration)}::int[],
      ${binaryArray(
        'bytea',
        rows.map(({ packed }) => packed),
      )}) rows
    ON CONFLICT DO NOTHING)`;
}
