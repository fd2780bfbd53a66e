import type { FastifyReply } from 'fastify';

import type { Job } from '#contract';

import { HttpProblem, quote } from '../http/index.js';

/** 200 for a job that has ended, and 202 for one that has yet to. */
export function answerWith(reply: FastifyReply, job: Job): Job {
  void reply.status(job.finishedAt === null ? 202 : 200).header('location', `/v1/jobs/${job.id}`);
  return job;
}

export function noSuchJob(id: string): never {
  throw new HttpProblem(404, 'not-found', `There is no job ${quote(id)}.`);
}
