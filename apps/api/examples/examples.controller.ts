import { Controller, Get, Header, Param, Query } from '@nestjs/common';

import type { Example } from '#contract';

import { DEFAULT_LIMIT, HttpProblem, type Page, type PageQuery, quote, readCursor, toPage } from '../http/index.js';
import { shippedExamples } from './shipped-examples.js';

@Controller('v1/examples')
export class ExamplesController {
  @Get()
  list(@Query() { limit = DEFAULT_LIMIT, cursor }: PageQuery): Page<Example> {
    const [after] = readCursor(cursor, ['text']) ?? [''];
    const rest = shippedExamples().filter(({ name }) => name > after);
    return toPage(rest, limit, ({ name }) => [name], (example) => example);
  }

  @Get(':name')
  @Header('content-type', 'application/yaml; charset=utf-8')
  get(@Param('name') name: string): string {
    const examples = shippedExamples();
    const found = examples.find((example) => example.name === name);
    if (found) return found.text;
    const names = examples.map((example) => example.name).join(', ');
    throw new HttpProblem(404, 'not-found', `There is no example ${quote(name)}. There are: ${names}.`);
  }
}
