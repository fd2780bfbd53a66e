import { type ContestClient, paginate, unwrap } from '#contract/client';
import type { Job, JobStatus } from '#contract';
import { formatNumber } from '#presentation';
import { loadSettings } from '#runtime/settings';

import { exitCodes } from '../exit.js';
import { print, printError, printJson, table } from '../output/terminal.js';
import { concludeJob, connect, followJob, type OutputFlags, printJob } from '../remote.service.js';

interface JobFlags extends OutputFlags {
  readonly url?: string;
}

interface ListFlags extends JobFlags {
  readonly status?: JobStatus;
  readonly name?: string;
  readonly label?: string[];
  readonly tuner?: string;
  readonly limit: number;
}

const largestPage = 1000;

const clientOf = ({ url }: JobFlags): ContestClient => connect(loadSettings({ url }));
const jobAt = (id: string): { params: { path: { id: string } } } => ({ params: { path: { id } } });

export async function list(flags: ListFlags): Promise<void> {
  const { status, name, label, tuner, limit, json = false } = flags;
  const query = { status, name, label, tuner, results: json, limit: Math.min(limit, largestPage) };
  const client = clientOf(flags);
  const jobs: Job[] = [];
  for await (const job of paginate((cursor) =>
    client.GET('/v1/jobs', { params: { query: { ...query, cursor } } }),
  )) {
    if (jobs.push(job) === limit) break;
  }
  if (json) return printJson(jobs);
  if (jobs.length === 0) return printError('No jobs.');
  const rows = jobs.map((job) => [
    job.id,
    job.status,
    job.createdAt.replace(/\.\d+Z$/, 'Z'),
    formatNumber(job.progress.best?.cost.total, 6),
    job.name ?? '',
  ]);
  print(table('lllrl', [['id', 'status', 'created', 'cost', 'name'], ...rows]));
}

export async function show(id: string, flags: JobFlags): Promise<void> {
  printJob(await unwrap(clientOf(flags).GET('/v1/jobs/{id}', jobAt(id))), flags);
}

export async function wait(id: string, flags: JobFlags): Promise<void> {
  const client = clientOf(flags);
  const job = await unwrap(client.GET('/v1/jobs/{id}', jobAt(id)));
  concludeJob(await followJob(client, job, flags), flags);
}

export async function cancel(id: string, flags: JobFlags): Promise<void> {
  const client = clientOf(flags);
  await unwrap(client.POST('/v1/jobs/{id}/cancel', jobAt(id)));
  printJob(await client.wait(id), flags);
}

export async function replay(id: string, flags: JobFlags): Promise<void> {
  const client = clientOf(flags);
  const job = await unwrap(client.POST('/v1/jobs/{id}/replay', jobAt(id)));
  concludeJob(await followJob(client, job, flags), flags);
}

export async function verify(id: string, flags: JobFlags): Promise<void> {
  const verification = await unwrap(clientOf(flags).POST('/v1/jobs/{id}/verify', jobAt(id)));
  if (!verification.verified) process.exitCode = exitCodes.jobFailed;
  if (flags.json) return printJson(verification);
  const rows = verification.checks.map((check) => [
    check.passed ? 'ok' : 'FAILED',
    check.name,
    check.scenario ?? '',
    formatNumber(check.value, 2),
    formatNumber(check.tolerance, 2),
    check.passed ? '' : (check.message ?? ''),
  ]);
  print(table('lllrrl', [['', 'check', 'scenario', 'value', 'tolerance'], ...rows]));
  print(`\nJob ${id} is ${verification.verified ? 'verified' : 'NOT verified'}.`);
}
