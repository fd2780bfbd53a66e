import { readdirSync } from 'node:fs';

import { ApiError } from '#contract/client';
import { type Flags, loadSettings, projectPath, type Settings } from '#runtime';

import { DocumentFile } from '../document.file.js';
import { freePort } from '../embedded/index.js';
import { CommandError, exitCodes } from '../exit.js';
import { print, printError } from '../output/terminal.js';
import { connect, followJob, printJob } from '../remote.service.js';
import { serve } from './service.command.js';

function readExample(name: string): Promise<DocumentFile> {
  const names = readdirSync(projectPath('examples')).flatMap((file) => /^(.+)\.yaml$/.exec(file)?.[1] ?? []);
  if (names.includes(name)) return DocumentFile.read(projectPath('examples', `${name}.yaml`));
  throw new CommandError(
    `There is no example named ${name}. There are: ${names.join(', ')}.`,
    exitCodes.badInput,
  );
}

async function solveExample(
  example: DocumentFile,
  service: Pick<Settings, 'url' | 'apiKey'>,
  stopped: AbortSignal,
): Promise<void> {
  const client = connect(service);
  printError(`Solving ${example.name}`);
  try {
    const job = await followJob(client, await client.submit(example.bytes), {}, stopped);
    printJob(job, {});
    print(`\nSee it at ${service.url}/#/jobs/${job.id}\n`);
  } catch (error) {
    if (stopped.aborted) return;
    if (!(error instanceof ApiError)) throw error;
    printError(`The example was not run: ${error.message}`);
  }
}

/** What `npm start` runs. */
export async function demo(name: string, flags: Flags): Promise<void> {
  const settings = loadSettings(flags);
  const example = await readExample(name);
  // A first look should not founder on a port that nobody chose, nor drown in request logs.
  const portChosen = flags.port !== undefined || process.env.CONTEST_PORT;
  const port = portChosen ? settings.port : await freePort(settings.port).catch(() => 0);
  const logLevel = process.env.CONTEST_LOG_LEVEL ? settings.logLevel : 'warn';
  await serve({ ...flags, port, logLevel }, (url, stopped) =>
    solveExample(example, { ...settings, url }, stopped),
  );
}
