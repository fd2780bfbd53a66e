// Runs in the API's threads.
import { expandDuals, verifyResult } from '#codesign';
import type { Comparison, Iterate, JobResult, Verification, VerificationCheck } from '#contract';
import { compileProblem, problemHash } from '#problem';
import type { StoredJob } from '#store';

import { differences } from './differences.js';

export interface JobRecord {
  readonly job: StoredJob;
  readonly resolved: string;
}

export function dualsAsJson(packed: Uint8Array): Uint8Array {
  return jsonBytes(expandDuals(packed));
}

export function sourceOf(result: string): JobResult['source'] {
  return JSON.parse(result).source;
}

export function comparisonAsJson(first: JobRecord, second: JobRecord): Uint8Array {
  const [result, other] = [first, second].map(({ job }): JobResult | null =>
    JSON.parse(job.result ?? 'null'),
  );
  const comparison: Comparison = {
    id: first.job.id,
    other: second.job.id,
    sameProblem: first.job.problemHash === second.job.problemHash,
    document: differences(JSON.parse(first.resolved), JSON.parse(second.resolved)),
    design: differences(result?.design ?? {}, other?.design ?? {}),
    cost: differences(result?.cost ?? {}, other?.cost ?? {}),
  };
  return jsonBytes(comparison);
}

/** Checks that the stored rows agree with each other, and then has the engine check the mathematics. */
export function verifyRecord(
  { job, resolved }: JobRecord,
  iterate: Iterate | null,
  duals: Uint8Array | null,
): Verification {
  const result: JobResult = JSON.parse(job.result!);
  const checks: VerificationCheck[] = [];
  const holds = (name: string, passed: boolean, message: string): void => {
    checks.push({ name, passed, value: Number(!passed), tolerance: 0, ...(passed ? {} : { message }) });
  };
  try {
    const document = JSON.parse(resolved);
    holds(
      'stored-document',
      problemHash(document) === job.problemHash,
      "The document does not have the job's hash.",
    );
    const agrees = (['design', 'cost', 'gradient'] as const).every(
      (part) => differences(iterate?.[part], result[part]).length === 0,
    );
    holds('stored-iterate', agrees, 'The result differs from the iterate that it names as its source.');
    const compiled = compileProblem(document);
    if (compiled.status !== 'compiled') throw new Error(compiled.faults[0].message);
    if (!duals) throw new Error('The duals of the final iterate are missing.');
    checks.push(...verifyResult(compiled.problem, result, duals).checks);
  } catch (error) {
    // A record too damaged to be read has failed its verification. That is an answer, not a fault of ours.
    holds('stored-record', false, `The record cannot be checked. ${(error as Error).message}`);
  }
  return { verified: checks.every(({ passed }) => passed), checks };
}

/** Bytes leave a thread without being copied. Text would be copied and then encoded on the event loop. */
function jsonBytes(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}
