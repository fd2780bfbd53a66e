import type { FastifyReply } from 'fastify';

import { jobAsJson, type StoredJob } from '#store';

import { HttpProblem, type Page, quote } from '../http/index.js';

/** 200 for a job that has ended, and 202 for one that has yet to. */
export function answerWith(reply: FastifyReply, job: StoredJob): string {
  void reply.status(job.finishedAt === null ? 202 : 200).header('location', `/v1/jobs/${job.id}`);
  return jobAsJson(job);
}

export function pageAsJson({ items, nextCursor }: Page<StoredJob>): string {
  return `{"items":[${items.map(jobAsJson).join(',')}],"nextCursor":${JSON.stringify(nextCursor)}}`;
}

export function noSuchJob(id: string): never {
  throw new HttpProblem(404, 'not-found', `There is no job ${quote(id)}.`);
}
