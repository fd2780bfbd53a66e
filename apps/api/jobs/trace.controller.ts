import { Controller, Get, Header, Headers, Param, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

import type { Start } from '#contract';

import { JsonText, type Page, type PageQuery } from '../http/index.js';
import { prefersCsv } from './iterates.csv.js';
import { type IterateQuery, TraceService } from './trace.service.js';

@Controller('v1/jobs/:id')
export class TraceController {
  constructor(private readonly trace: TraceService) {}

  @Get('starts')
  starts(@Param('id') id: string, @Query() query: PageQuery): Promise<Page<Start>> {
    return this.trace.starts(id, query);
  }

  @Get('iterates')
  @Header('vary', 'Accept')
  async iterates(
    @Param('id') id: string,
    @Query() query: IterateQuery,
    @Headers('accept') accept: string | undefined,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    if (!prefersCsv(accept)) return reply.send(await this.trace.iterates(id, query));
    const { csv, nextCursor } = await this.trace.iteratesAsCsv(id, query);
    if (nextCursor !== null) {
      const next = new URLSearchParams({ ...(query as Record<string, string>), cursor: nextCursor });
      void reply.header('link', `</v1/jobs/${id}/iterates?${next}>; rel="next"`);
    }
    const disposition = `attachment; filename="${id}-iterates.csv"`;
    return reply.type('text/csv; charset=utf-8').header('content-disposition', disposition).send(csv);
  }

  @Get('starts/:start/iterates/:iteration/duals')
  @JsonText()
  duals(
    @Param() { id, start, iteration }: { id: string; start: number; iteration: number },
  ): Promise<Uint8Array> {
    return this.trace.duals(id, start, iteration);
  }
}
