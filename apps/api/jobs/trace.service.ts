import { Readable } from 'node:stream';

import { Injectable } from '@nestjs/common';

import type { Iterate, Start } from '#contract';
import { JobRepository, TraceRepository } from '#store';

import { DocumentService } from '../documents/document.service.js';
import { DEFAULT_LIMIT, HttpProblem, type Page, type PageQuery, readCursor, toPage } from '../http/index.js';
import { toCsv } from './iterates.csv.js';
import { noSuchJob } from './job.replies.js';

/** Small enough that writing one does not hold up other requests. */
const CSV_BATCH = 250;

export interface IterateQuery extends PageQuery {
  readonly start?: number;
}

/** Shows the path that a job's search took. */
@Injectable()
export class TraceService {
  constructor(
    private readonly jobs: JobRepository,
    private readonly trace: TraceRepository,
    private readonly documents: DocumentService,
  ) {}

  async starts(id: string, { limit = DEFAULT_LIMIT, cursor }: PageQuery): Promise<Page<Start>> {
    const [after] = readCursor(cursor, ['integer']) ?? [-1];
    await this.mustExist(id);
    const rows = await this.trace.starts(id, after, limit + 1);
    return toPage(
      rows,
      limit,
      ({ start }) => [start],
      (row) => row,
    );
  }

  async iterates(id: string, { start, limit = DEFAULT_LIMIT, cursor }: IterateQuery): Promise<Page<Iterate>> {
    const after = readCursor(cursor, ['integer', 'integer']);
    await this.mustExist(id);
    const rows = await this.trace.iterates(id, { start, after, limit: limit + 1 });
    return toPage(
      rows,
      limit,
      (row) => [row.start, row.iteration],
      (row) => row,
    );
  }

  /** One page if there is a limit, and otherwise every iterate, read as the client takes them. */
  async iteratesAsCsv(
    id: string,
    query: IterateQuery,
  ): Promise<{ csv: Readable; nextCursor: string | null }> {
    const read = (cursor?: string): Promise<Page<Iterate>> =>
      this.iterates(id, { limit: CSV_BATCH, ...query, cursor });
    const paged = query.limit !== undefined;
    const first = await read(query.cursor);
    async function* chunks(): AsyncGenerator<string> {
      yield toCsv(first.items, { header: true });
      for (let page = first; !paged && page.nextCursor !== null;) {
        page = await read(page.nextCursor);
        yield toCsv(page.items, { header: false });
      }
    }
    return {
      csv: Readable.from(chunks(), { objectMode: false }),
      nextCursor: paged ? first.nextCursor : null,
    };
  }

  /** As JSON, which a thread writes because it can run to many megabytes. */
  async duals(id: string, start: number, iteration: number): Promise<Uint8Array> {
    await this.mustExist(id);
    const packed = await this.trace.duals(id, start, iteration);
    if (packed) return this.documents.call('dualsAsJson', packed);
    if (await this.trace.iterate(id, start, iteration)) {
      const detail = 'This start passed its budget for duals. Those of its first and last iterate are kept.';
      throw new HttpProblem(404, 'duals-not-kept', detail);
    }
    throw new HttpProblem(404, 'not-found', `The job has no iterate ${iteration} of start ${start}.`);
  }

  private async mustExist(id: string): Promise<void> {
    if (!(await this.jobs.exists(id))) noSuchJob(id);
  }
}
