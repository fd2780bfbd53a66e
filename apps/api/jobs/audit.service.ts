import { Injectable } from '@nestjs/common';

import type { HistoryEntry, Verification } from '#contract';
import { JobEventRepository, JobRepository, type SubmittedDocument, TraceRepository } from '#store';

import { DocumentService } from '../documents/document.service.js';
import { DEFAULT_LIMIT, HttpProblem, type Page, type PageQuery, readCursor, toPage } from '../http/index.js';
import type { JobRecord } from './audit.thread.js';
import { noSuchJob } from './job.replies.js';

/** Answers what was asked of a job, who did what to it, and whether its result holds. */
@Injectable()
export class AuditService {
  constructor(
    private readonly jobs: JobRepository,
    private readonly events: JobEventRepository,
    private readonly trace: TraceRepository,
    private readonly documents: DocumentService,
  ) {}

  async document(id: string, resolved: boolean): Promise<SubmittedDocument> {
    const found = (await this.jobs.findDocuments(id)) ?? noSuchJob(id);
    return resolved ? { bytes: Buffer.from(found.resolved), mediaType: 'application/json' } : found.submitted;
  }

  async history(id: string, { limit = DEFAULT_LIMIT, cursor }: PageQuery): Promise<Page<HistoryEntry>> {
    const [after] = readCursor(cursor, ['integer']) ?? [0];
    if (!(await this.jobs.exists(id))) noSuchJob(id);
    const rows = await this.events.history(id, after, limit + 1);
    return toPage(
      rows,
      limit,
      ({ sequence }) => [sequence],
      ({ entry }) => entry,
    );
  }

  async verify(id: string): Promise<Verification> {
    const record = await this.record(id);
    const { result, status } = record.job;
    if (!result) throw new HttpProblem(409, 'no-result', `The job is ${status} and has no result to verify.`);
    const { start, iteration } = await this.documents.call('sourceOf', result);
    const [iterate, duals] = await Promise.all([
      this.trace.iterate(id, start, iteration),
      this.trace.duals(id, start, iteration),
    ]);
    return this.documents.call('verifyRecord', record, iterate, duals);
  }

  /** As JSON, which a thread writes because it can be as large as both documents. */
  async compare(id: string, other: string): Promise<Uint8Array> {
    return this.documents.call('comparisonAsJson', await this.record(id), await this.record(other));
  }

  private async record(id: string): Promise<JobRecord> {
    const [job, documents] = await Promise.all([this.jobs.find(id), this.jobs.findDocuments(id)]);
    return job && documents ? { job, resolved: documents.resolved } : noSuchJob(id);
  }
}
