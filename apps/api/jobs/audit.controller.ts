import { Controller, Get, HttpCode, Param, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

import type { HistoryEntry, Verification } from '#contract';

import { JsonText, type Page, type PageQuery } from '../http/index.js';
import { AuditService } from './audit.service.js';

@Controller('v1/jobs/:id')
export class AuditController {
  constructor(private readonly audit: AuditService) {}

  @Get('problem')
  async problem(
    @Param('id') id: string,
    @Query() { resolved }: { resolved?: boolean },
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { bytes, mediaType } = await this.audit.document(id, resolved === true);
    return reply.type(mediaType).send(Buffer.from(bytes));
  }

  @Get('history')
  history(@Param('id') id: string, @Query() query: PageQuery): Promise<Page<HistoryEntry>> {
    return this.audit.history(id, query);
  }

  @Post('verify')
  @HttpCode(200)
  verify(@Param('id') id: string): Promise<Verification> {
    return this.audit.verify(id);
  }

  @Get('comparison/:other')
  @JsonText()
  compare(@Param('id') id: string, @Param('other') other: string): Promise<Uint8Array> {
    return this.audit.compare(id, other);
  }
}
