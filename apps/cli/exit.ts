import { CommanderError } from 'commander';

import { ApiError } from '#contract/client';

import { printError } from './output/terminal.js';

export const exitCodes = {
  success: 0,
  /** The job failed or was cancelled, or its result did not verify. */
  jobFailed: 1,
  /** The document, a flag or a setting is at fault. */
  badInput: 2,
  /** The service could not be started or reached, or it refused. */
  noService: 3,
  interrupted: 130,
} as const;

/** Ends the command with a message for the user, and no stack. */
export class CommandError extends Error {
  override readonly name = 'CommandError';

  constructor(
    message: string,
    readonly exitCode: number,
  ) {
    super(message);
  }
}

function describeRefusal({ status, message, faults }: ApiError): string {
  const lines = faults.map((fault) => `  ${fault.parameter ?? fault.pointer}: ${fault.message}`);
  if (status === 401) lines.push('Set CONTEST_API_KEY to a key of this service.');
  return [message, ...lines].join('\n');
}

/** The errors that explain themselves. They go by name, so that the command loads their modules only if it must. */
const explained: Record<string, number> = {
  SettingsError: exitCodes.badInput,
  HttpProblem: exitCodes.badInput,
  EmbeddedPostgresError: exitCodes.noService,
  MigrationError: exitCodes.noService,
};

function explain(error: Error): [message: string, exitCode: number] {
  if (error instanceof CommandError) return [error.message, error.exitCode];
  if (error instanceof ApiError) {
    return [
      describeRefusal(error),
      [400, 413, 422].includes(error.status) ? exitCodes.badInput : exitCodes.noService,
    ];
  }
  if (error.name in explained) return [error.message, explained[error.name]];
  // `fetch` hides the reason in its cause; the system and PostgreSQL give theirs a code.
  const reason = error.cause instanceof Error ? error.cause : error;
  if ('code' in reason) return [reason.message || String(reason.code), exitCodes.noService];
  return [error.stack ?? error.message, exitCodes.noService];
}

/** Says why a command failed, and returns its exit code. */
export function reportFailure(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? exitCodes.success : exitCodes.badInput;
  const [message, exitCode] = explain(error instanceof Error ? error : new Error(String(error)));
  printError(`contest: ${message}`);
  return exitCode;
}
