import { Body, Controller, Get, Headers, Param, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

import type { Priority } from '#contract';
import { jobAsJson } from '#store';

import { Caller, Hangup, IdempotencyKey, JsonText, Patience } from '../http/index.js';
import { EventsService } from './events.service.js';
import type { JobQuery } from './job.query.js';
import { answerWith, pageAsJson } from './job.replies.js';
import { JobsService } from './jobs.service.js';
import { SubmissionService } from './submission.service.js';

@Controller('v1/jobs')
export class JobsController {
  constructor(
    private readonly jobs: JobsService,
    private readonly submissions: SubmissionService,
    private readonly events: EventsService,
  ) {}

  @Post()
  @JsonText()
  async submit(
    @Body() body: Buffer,
    @Headers('content-type') contentType: string | undefined,
    @Query('priority') priority: Priority | undefined,
    @Caller() caller: Caller,
    @IdempotencyKey() idempotencyKey: string | undefined,
    @Patience() wait: Patience,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const order = { caller, priority, idempotencyKey, wait };
    return answerWith(reply, await this.submissions.submit(body, contentType, order));
  }

  @Post(':id/replay')
  @JsonText()
  async replay(
    @Param('id') id: string,
    @Query('priority') priority: Priority | undefined,
    @Caller() caller: Caller,
    @IdempotencyKey() idempotencyKey: string | undefined,
    @Patience() wait: Patience,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    const order = { caller, priority, idempotencyKey, wait };
    return answerWith(reply, await this.submissions.replay(id, order));
  }

  @Get()
  @JsonText()
  async list(@Query() query: JobQuery): Promise<string> {
    return pageAsJson(await this.jobs.list(query));
  }

  @Get(':id')
  @JsonText()
  async get(@Param('id') id: string, @Patience() wait: Patience): Promise<string> {
    return jobAsJson(await this.jobs.get(id, wait));
  }

  @Post(':id/cancel')
  @JsonText()
  async cancel(
    @Param('id') id: string,
    @Caller() caller: Caller,
    @Patience() wait: Patience,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return answerWith(reply, await this.jobs.cancel(id, caller.actor, wait));
  }

  @Get(':id/events')
  async follow(
    @Param('id') id: string,
    @Headers('last-event-id') lastEventId: string | undefined,
    @Hangup() signal: AbortSignal,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const stream = await this.events.open(id, Number(lastEventId ?? 0), signal);
    if (!stream) return reply.status(204).send();
    // The second header keeps nginx from holding events back.
    return reply.type('text/event-stream; charset=utf-8').header('x-accel-buffering', 'no').send(stream);
  }
}
