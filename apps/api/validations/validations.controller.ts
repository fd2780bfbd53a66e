import { Body, Controller, Headers, HttpCode, Post } from '@nestjs/common';

import type { DocumentSummary } from '#contract';

import { accepted, DocumentService } from '../documents/document.service.js';

@Controller('v1/validations')
export class ValidationsController {
  constructor(private readonly documents: DocumentService) {}

  @Post()
  @HttpCode(200)
  async validate(
    @Body() body: Buffer,
    @Headers('content-type') contentType?: string,
  ): Promise<DocumentSummary> {
    return accepted(await this.documents.call('summarizeDocument', body, contentType)).summary;
  }
}
