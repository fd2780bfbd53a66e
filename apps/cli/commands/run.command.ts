import { randomBytes } from 'node:crypto';

import { type ContestClient, unwrap } from '#contract/client';
import type { Priority } from '#contract';
import { type Flags, loadSettings } from '#runtime/settings';

import { DocumentFile } from '../document.file.js';
import { exitCodes } from '../exit.js';
import { listenForStop, type StopRequest } from '../hosting/stop.signal.js';
import { printError } from '../output/terminal.js';
import { concludeJob, connect, followJob, namesService, type OutputFlags } from '../remote.service.js';

interface RunFlags extends Flags, OutputFlags {
  readonly priority?: Priority;
  readonly dataDir?: string;
}

async function solve(
  client: ContestClient,
  file: DocumentFile,
  flags: RunFlags,
  stop: StopRequest,
): Promise<void> {
  const job = await file.send((bytes) => client.submit(bytes, { priority: flags.priority }));
  stop.requested
    .then(() => {
      printError(
        '\nCancelling the job, and keeping its best design so far. Interrupt again to leave at once.',
      );
      return unwrap(client.POST('/v1/jobs/{id}/cancel', { params: { path: { id: job.id } } }));
    })
    .catch((error: Error) => printError(`Job ${job.id} could not be cancelled: ${error.message}`));
  concludeJob(await followJob(client, job, flags), flags);
}

/** A service that no one else can use, and that takes no work from one named in the environment. */
async function solvePrivately(file: DocumentFile, flags: RunFlags, stop: StopRequest): Promise<void> {
  const { hostService } = await import('../hosting/service.host.js');
  const apiKey = randomBytes(32).toString('base64url');
  const settings = loadSettings(
    { ...flags, host: '127.0.0.1', port: 0, apiKey, apiThreads: 1 },
    { CONTEST_LOG_LEVEL: 'error', ...process.env, DATABASE_URL: '', REDIS_URL: '', CONTEST_METRICS_PORT: '' },
  );
  await hostService(
    { settings, roles: ['api', 'worker'], embedded: { dataDir: flags.dataDir }, stop },
    ({ url }) => solve(connect({ url, apiKey }), file, flags, stop),
  );
}

export async function run(path: string, flags: RunFlags): Promise<void> {
  const settings = loadSettings(flags);
  const remote = namesService(settings, flags);
  const file = await DocumentFile.read(path);
  // A faulty document is refused before a database is started for it.
  if (!remote) await file.check();
  const stop = listenForStop();
  await (remote ? solve(connect(settings), file, flags, stop) : solvePrivately(file, flags, stop));
  if (stop.signal.aborted) process.exitCode = exitCodes.interrupted;
}
