import { Controller, Get, Param, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

import { SiteFiles } from './site.files.js';

/** Nothing inline and nothing from elsewhere, so that users' text could not run even if it became markup. */
const policy = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** These files hold no data, so they need no key: the page itself asks for one. */
@Controller()
export class SiteController {
  constructor(private readonly files: SiteFiles) {}

  @Get()
  dashboard(@Res() reply: FastifyReply): Promise<void> {
    return this.asset('index.html', reply);
  }

  @Get('docs')
  reference(@Res() reply: FastifyReply): Promise<void> {
    return this.asset('reference.html', reply);
  }

  @Get('assets/:name')
  async asset(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    const { mediaType, etag, plain, gzipped } = await this.files.get(name);
    const { headers } = reply.request;
    void reply.headers({
      'content-security-policy': policy,
      'cache-control': 'no-cache',
      vary: 'accept-encoding',
      etag,
    });
    if (headers['if-none-match'] === etag) return reply.code(304).send();
    const compress = /\bgzip\b(?!;\s*q=0(\.0*)?\s*(,|$))/.test(headers['accept-encoding'] ?? '');
    if (compress) void reply.header('content-encoding', 'gzip');
    return reply.type(mediaType).send(compress ? gzipped : plain);
  }
}
