import { Body, Controller, Delete, Get, HttpCode, Param, Post, Query } from '@nestjs/common';

import type { ApiKey, KeyDefinition, NewApiKey } from '#contract';

import { Caller, type Page, type PageQuery } from '../http/index.js';
import { KeysService } from './keys.service.js';

@Controller('v1/keys')
export class KeysController {
  constructor(private readonly keys: KeysService) {}

  @Post()
  create(@Body() definition: KeyDefinition, @Caller() { actor }: Caller): Promise<NewApiKey> {
    return this.keys.create(definition, actor);
  }

  @Get()
  list(@Query() query: PageQuery): Promise<Page<ApiKey>> {
    return this.keys.list(query);
  }

  @Delete(':id')
  @HttpCode(204)
  revoke(@Param('id') id: string, @Caller() { actor }: Caller): Promise<void> {
    return this.keys.revoke(id, actor);
  }
}
