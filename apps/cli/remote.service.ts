import { type ContestClient, createClient } from '#contract/client';
import type { Job } from '#contract';
import type { Flags, Settings } from '#runtime';

import { CommandError, exitCodes } from './exit.js';
import { describeJob } from './output/job.report.js';
import { ProgressDisplay } from './output/progress.display.js';
import { print, printJson } from './output/terminal.js';

export interface OutputFlags {
  readonly json?: boolean;
}

/** Whether a command is meant for a running service. A flag goes first, so --data-dir overrules CONTEST_URL. */
export function namesService({ url }: Settings, { dataDir }: Flags): boolean {
  return url !== undefined && dataDir === undefined;
}

/** A client whose failures to connect say where it tried. */
export function connect({
  url = 'http://127.0.0.1:8080',
  apiKey,
}: Pick<Settings, 'url' | 'apiKey'>): ContestClient {
  const { origin, username, password } = new URL(url);
  if (username || password) {
    throw new CommandError(
      "The service's URL may not hold a password. Set CONTEST_API_KEY instead.",
      exitCodes.badInput,
    );
  }
  async function fetchOrExplain(request: Request): Promise<Response> {
    try {
      return await fetch(request);
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      const { code, message } = (error.cause ?? error) as NodeJS.ErrnoException;
      const explanation = `Cannot reach the service at ${origin} (${code ?? message}). Start it with \`contest serve\`, or name another with --url.`;
      // Still a TypeError, which is what the client waits out.
      throw Object.assign(new TypeError(explanation), { code: 'UNREACHABLE' });
    }
  }
  return createClient({ url, apiKey, fetch: fetchOrExplain });
}

/** Shows a job's progress until it ends, and returns it then. */
export async function followJob(
  client: ContestClient,
  job: Job,
  { json }: OutputFlags,
  signal?: AbortSignal,
): Promise<Job> {
  if (job.finishedAt !== null) return job;
  if (!json) {
    const display = new ProgressDisplay(job);
    try {
      for await (const event of client.events(job.id, { signal })) display.update(event);
    } finally {
      display.close();
    }
  }
  return client.wait(job.id, { signal });
}

export function printJob(job: Job, { json }: OutputFlags): void {
  if (json) printJson(job);
  else print(describeJob(job));
}

/** Prints an ended job, and makes the exit code tell whether it succeeded. */
export function concludeJob(job: Job, flags: OutputFlags): void {
  printJob(job, flags);
  if (job.status !== 'succeeded') process.exitCode = exitCodes.jobFailed;
}
