import { subtle } from 'node:crypto';

import { Injectable } from '@nestjs/common';

import type { Priority } from '#contract';
import { Runtime } from '#runtime';
import { type Admission, JobRepository, type NewJob, type Patience, type StoredJob } from '#store';

import { accepted, DocumentService } from '../documents/document.service.js';
import { type Caller, HttpProblem, waitedOr } from '../http/index.js';
import { noSuchJob } from './job.replies.js';

/** How a client wants its job made. */
export interface Order {
  readonly caller: Caller;
  readonly priority?: Priority;
  readonly idempotencyKey?: string;
  readonly wait: Patience;
}

type Contents = Pick<NewJob, 'document' | 'submitted' | 'replayOf'>;

/** Makes jobs, from a document or from an earlier job. */
@Injectable()
export class SubmissionService {
  constructor(
    private readonly runtime: Runtime,
    private readonly documents: DocumentService,
    private readonly jobs: JobRepository,
  ) {}

  submit(body: Uint8Array, contentType: string | undefined, order: Order): Promise<StoredJob> {
    return this.place(order, body, () => this.documents.read(body, contentType));
  }

  replay(id: string, order: Order): Promise<StoredJob> {
    // No document begins with NUL, so a key cannot be taken for both a replay and a submission.
    return this.place(order, Buffer.from(`\0replay ${id}`), async () => {
      const first = (await this.jobs.find(id)) ?? noSuchJob(id);
      if (first.finishedAt === null) {
        throw new HttpProblem(
          409,
          'job-not-ended',
          `The job is ${first.status}. Replay it once it has ended.`,
        );
      }
      const { resolved, submitted } = (await this.jobs.findDocuments(id))!;
      const { document } = accepted(await this.documents.call('checkResolved', resolved));
      return { document, submitted, replayOf: first.id };
    });
  }

  private async place(
    order: Order,
    request: Uint8Array,
    prepare: () => Promise<Contents>,
  ): Promise<StoredJob> {
    const { caller, priority = 'normal', idempotencyKey: key, wait } = order;
    const maxWaiting = this.runtime.settings.maxWaitingJobs;
    const idempotency = key === undefined ? undefined : { key, requestHash: await digest(request) };
    const job =
      (await this.earlier(caller, idempotency)) ??
      (await this.jobs.admit({ ...(await prepare()), priority, ...caller }, { idempotency, maxWaiting })) ??
      // A twin of this request may have got in first.
      (await this.earlier(caller, idempotency)) ??
      tooManyWaiting(maxWaiting);
    if (wait.seconds === 0 || job.finishedAt !== null) return job;
    return waitedOr(job, this.jobs.findEnded(job.id, wait));
  }

  private async earlier({ keyId }: Caller, idempotency: Admission['idempotency']): Promise<StoredJob | null> {
    const found = idempotency && (await this.jobs.findByIdempotencyKey(keyId, idempotency.key));
    if (!found) return null;
    if (found.requestHash === idempotency.requestHash) return this.jobs.find(found.id);
    const message = `This Idempotency-Key made job ${found.id} from another request. Use a new key.`;
    const errors = [{ pointer: '', parameter: 'Idempotency-Key', message }];
    throw new HttpProblem(422, 'idempotency-key-reused', message, { errors });
  }
}

/** Web Crypto hashes off the event loop. */
async function digest(bytes: Uint8Array): Promise<string> {
  return Buffer.from(await subtle.digest('SHA-256', bytes)).toString('hex');
}

function tooManyWaiting(limit: number): never {
  const detail = `This key has ${limit} jobs waiting, which is the limit (CONTEST_MAX_WAITING_JOBS).`;
  throw new HttpProblem(429, 'too-many-waiting-jobs', detail, { retryAfterSeconds: 5 });
}
