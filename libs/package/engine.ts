import { runJob } from '#codesign';
import type { DocumentSummary, ErrorCode, Fault, Iterate, JobError, JobResult } from '#contract';
import type { DocumentInput } from '#contract/client';
import { type CompiledProblem, compileProblem, readProblem, summarize } from '#problem';

/** The document is unreadable or faulty: where the service would answer 400 or 422. */
export class DocumentError extends Error {
  override readonly name = 'DocumentError';

  constructor(readonly faults: readonly Fault[]) {
    super(faults.map(({ pointer, message }) => (pointer ? `${pointer}: ${message}` : message)).join('\n'));
  }
}

/** The document is sound but has no feasible design: where the service would fail the job. */
export class SolveError extends Error {
  override readonly name = 'SolveError';
  readonly code: ErrorCode;

  constructor({ code, message }: JobError) {
    super(message);
    this.code = code;
  }
}

export interface SolveOptions {
  /** Called with each iterate as it is found. An exception in it ends the solve. */
  readonly onIterate?: (
    iterate: Pick<Iterate, 'start' | 'iteration' | 'design' | 'cost' | 'gradient' | 'stationarity'>,
  ) => void;
}

function compile(document: DocumentInput): CompiledProblem {
  const isFile = typeof document === 'string' || document instanceof Uint8Array;
  const outcome = isFile ? readProblem(document) : compileProblem(document);
  if (outcome.status !== 'compiled') throw new DocumentError(outcome.faults);
  return outcome.problem;
}

/** Checks a document, and gives its sizes, routes and warnings. Throws `DocumentError`. */
export function validate(document: DocumentInput): DocumentSummary {
  return summarize(compile(document));
}

/**
 * Solves a document on this thread, which it blocks until it is done. The result is, bit for bit, what the
 * service would give. Throws `DocumentError` or `SolveError`.
 */
export function solve(document: DocumentInput, { onIterate }: SolveOptions = {}): JobResult {
  const outcome = runJob(compile(document), {
    // A copy, so that nothing the caller does to it can reach the search.
    onIterate: ({ iteration, design, cost, gradient, stationarity }, start) =>
      onIterate?.(structuredClone({ start, iteration, design, cost, gradient, stationarity })),
  });
  if (outcome.status === 'failed') throw new SolveError(outcome.error);
  return outcome.result;
}
