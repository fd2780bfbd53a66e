import { Injectable } from '@nestjs/common';

import { JobListRepository, JobRepository, JobStopRepository, type Patience, type StoredJob } from '#store';

import { DEFAULT_LIMIT, type Page, readCursor, toPage } from '../http/index.js';
import { filterOf, type JobQuery } from './job.query.js';
import { noSuchJob } from './job.replies.js';

/** A running job stops well within this, so a plain cancellation can answer with its result. */
const CANCEL_WAIT_SECONDS = 2;

@Injectable()
export class JobsService {
  constructor(
    private readonly jobs: JobRepository,
    private readonly lists: JobListRepository,
    private readonly stops: JobStopRepository,
  ) {}

  async get(id: string, wait: Patience): Promise<StoredJob> {
    return (await this.jobs.findEnded(id, wait)) ?? noSuchJob(id);
  }

  async list(query: JobQuery): Promise<Page<StoredJob>> {
    const { limit = DEFAULT_LIMIT, results = true } = query;
    const after = readCursor(query.cursor, ['time', 'bigint']);
    const { rows, shown } = await this.lists.list(filterOf(query), { limit, after, results });
    return toPage(
      rows,
      shown,
      ({ position }) => position,
      ({ job }) => job,
    );
  }

  async cancel(id: string, actor: string, { seconds, signal }: Patience): Promise<StoredJob> {
    await this.stops.stop(id, 'cancelled', actor);
    return this.get(id, { seconds: seconds || CANCEL_WAIT_SECONDS, signal });
  }
}
