import { Body, Controller, Get, Headers, HttpCode, Param, Post, Put, Query, Req, Res } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';

import type { Revision, Rollback, Tuner } from '#contract';

import {
  Caller,
  IdempotencyKey,
  isKnown,
  JsonText,
  type Page,
  type PageQuery,
  Patience,
  unlessKnown,
} from '../http/index.js';
import type { Message } from './event.envelope.js';
import { type RevisionQuery, RevisionsService } from './revisions.service.js';
import { TunersService } from './tuners.service.js';

@Controller('v1/tuners')
export class TunersController {
  constructor(
    private readonly tuners: TunersService,
    private readonly revisions: RevisionsService,
  ) {}

  @Get()
  async list(
    @Query() query: PageQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Page<Tuner> | undefined> {
    return unlessKnown(reply, await this.tuners.list(query));
  }

  @Put(':name')
  async define(
    @Param('name') name: string,
    @Req() request: FastifyRequest,
    @Caller() caller: Caller,
    @IdempotencyKey() idempotencyKey: string | undefined,
    @Patience() patience: Patience,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Tuner> {
    const { tuner, pending } = await this.tuners.define(
      { tuner: name, caller, idempotencyKey },
      messageOf(request),
      patience,
    );
    reply.status(pending ? 202 : 200);
    return tuner;
  }

  @Get(':name')
  async get(
    @Param('name') name: string,
    @Headers('if-none-match') ifNoneMatch: string | undefined,
    @Patience() patience: Patience,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Tuner | undefined> {
    return unlessKnown(reply, await this.tuners.get(name, (tuner) => !isKnown(tuner, ifNoneMatch), patience));
  }

  @Get(':name/problem')
  @JsonText()
  problem(@Param('name') name: string): Promise<string> {
    return this.tuners.problem(name);
  }

  @Post(':name/events')
  async report(
    @Param('name') tuner: string,
    @Req() request: FastifyRequest,
    @Caller() caller: Caller,
    @IdempotencyKey() idempotencyKey: string | undefined,
    @Patience() patience: Patience,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Revision> {
    const revision = await this.revisions.report(
      { tuner, caller, idempotencyKey },
      messageOf(request),
      patience,
    );
    reply.status(revision.outcome === 'pending' ? 202 : 200);
    reply.header('location', `/v1/tuners/${tuner}/revisions/${revision.revision}`);
    return revision;
  }

  @Post(':name/rollback')
  @HttpCode(200)
  rollBack(
    @Param('name') tuner: string,
    @Body() rollback: Rollback,
    @Caller() caller: Caller,
    @IdempotencyKey() idempotencyKey: string | undefined,
  ): Promise<Revision> {
    return this.revisions.rollBack({ tuner, caller, idempotencyKey }, rollback);
  }

  @Get(':name/revisions')
  listRevisions(@Param('name') name: string, @Query() query: RevisionQuery): Promise<Page<Revision>> {
    return this.revisions.list(name, query);
  }

  @Get(':name/revisions/:revision')
  getRevision(
    @Param('name') name: string,
    @Param('revision') revision: number,
    @Patience() patience: Patience,
  ): Promise<Revision> {
    return this.revisions.get(name, revision, patience);
  }
}

function messageOf({ body, headers }: FastifyRequest): Message {
  return { body: body as Buffer, headers };
}
