import { Header } from '@nestjs/common';

/** For a route that gives JSON which is written already, as text or bytes. */
export function JsonText(): MethodDecorator {
  return Header('content-type', 'application/json; charset=utf-8');
}
