import type { LoggerService } from '@nestjs/common';
import type { Level, Logger } from 'pino';

/** Sends Nest's own messages to the service's log. */
export class NestLogger implements LoggerService {
  constructor(private readonly logger: Logger) {}

  // Nest announces every module and route at its ordinary level, which is detail to an operator.
  readonly log = this.at('debug');
  readonly debug = this.at('trace');
  readonly verbose = this.at('trace');
  readonly warn = this.at('warn');
  readonly error = this.at('error');
  readonly fatal = this.at('fatal');

  private at(level: Level): (message: unknown, ...details: unknown[]) => void {
    return (message, ...details) => {
      // Nest passes the name of the class that speaks last, and for an error its stack before that.
      const [context, stack] = details.filter((detail) => typeof detail === 'string').reverse();
      if (message instanceof Error) this.logger[level]({ context, err: message }, message.message);
      else this.logger[level]({ context, stack }, String(message));
    };
  }
}
