import { readFile } from 'node:fs/promises';

import { Controller, Get, Header } from '@nestjs/common';
import { prometheusContentType } from 'prom-client';

import { projectPath, Runtime } from '#runtime';

/** What the service says about itself. */
@Controller()
export class MetaController {
  constructor(private readonly runtime: Runtime) {}

  @Get('metrics')
  @Header('content-type', prometheusContentType)
  metrics(): Promise<string> {
    return this.runtime.scrape();
  }

  @Get('openapi.yaml')
  @Header('content-type', 'application/yaml; charset=utf-8')
  contract(): Promise<Buffer> {
    return readFile(projectPath('openapi.yaml'));
  }
}
