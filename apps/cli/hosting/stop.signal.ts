import { constants } from 'node:os';

/** Under npm one Ctrl-C arrives twice: from the terminal, and passed on by npm. */
const echoMs = 1000;

export interface StopRequest {
  readonly signal: AbortSignal;
  readonly requested: Promise<void>;
}

/** The first SIGINT or SIGTERM asks for an orderly stop. A later one ends the process at once. */
export function listenForStop(): StopRequest {
  const controller = new AbortController();
  let firstAt = Infinity;
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => {
      if (Date.now() - firstAt > echoMs) process.exit(128 + constants.signals[name]);
      firstAt = Math.min(firstAt, Date.now());
      controller.abort();
    });
  }
  const { signal } = controller;
  return { signal, requested: new Promise((resolve) => signal.addEventListener('abort', () => resolve())) };
}
