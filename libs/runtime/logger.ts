import { type DestinationStream, type Logger, pino } from 'pino';

import type { Settings } from './settings.js';

const MASK = '[redacted]';
/** The same for every process: what our keys and signing secrets look like, and a password in any URL. */
const SECRET_SHAPES = /\b(?:contest_[\w-]{40,}|whsec_[\w+/=]+)|(?<=:\/\/[^\s:/@"]{0,200}:)[^\s@/"]+(?=@)/g;

/**
 * JSON lines on standard error, which leaves standard output to a command's result. Nothing logs a secret
 * on purpose, but a driver's message may quote one, so every line is scrubbed as it is written.
 */
export function createLogger(settings: Settings, destination: DestinationStream = process.stderr): Logger {
  const { apiKey } = settings;
  const apiKeyInJson = apiKey && JSON.stringify(apiKey).slice(1, -1);
  const scrub = (line: string): string =>
    (apiKeyInJson ? line.replaceAll(apiKeyInJson, MASK) : line).replace(SECRET_SHAPES, MASK);
  return pino(
    {
      level: settings.logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: describeError },
      hooks: { streamWrite: scrub },
    },
    destination,
  );
}

/** Named fields only: drivers hang connection options, commands and rows on their errors. */
function describeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  const { code } = error as { code?: unknown };
  return {
    type: error.name,
    message: error.message,
    code: typeof code === 'string' ? code : undefined,
    stack: error.stack,
    cause: error.cause instanceof Error && depth < 3 ? describeError(error.cause, depth + 1) : undefined,
  };
}
