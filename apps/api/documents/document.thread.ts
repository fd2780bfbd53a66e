// Runs in the API's threads.
import type { DocumentSummary, Fault } from '#contract';
import { compileProblem, readProblem, summarize } from '#problem';
import type { CheckedDocument } from '#store';

import { checked } from './checked-document.js';

export interface Refusal {
  readonly status: 'faulty' | 'unreadable';
  readonly faults: readonly Fault[];
}

export type Checked<Value> = ({ readonly status: 'compiled' } & Value) | Refusal;

export function readDocument(
  bytes: Uint8Array,
  contentType: string | undefined,
): Checked<{ document: CheckedDocument; mediaType: string }> {
  const outcome = readProblem(bytes, contentType);
  if (outcome.status !== 'compiled') return outcome;
  return {
    status: 'compiled',
    document: checked(outcome.problem),
    mediaType: mediaTypeOf(bytes, contentType),
  };
}

export function summarizeDocument(
  bytes: Uint8Array,
  contentType: string | undefined,
): Checked<{ summary: DocumentSummary }> {
  const outcome = readProblem(bytes, contentType);
  return outcome.status === 'compiled'
    ? { status: 'compiled', summary: summarize(outcome.problem) }
    : outcome;
}

export function checkResolved(resolved: string): Checked<{ document: CheckedDocument }> {
  const outcome = compileProblem(JSON.parse(resolved));
  return outcome.status === 'compiled' ? { status: 'compiled', document: checked(outcome.problem) } : outcome;
}

/** The type under which the bytes can be served again. Clients such as curl often declare the wrong one. */
function mediaTypeOf(bytes: Uint8Array, contentType = ''): string {
  const charset = /;\s*charset="?([\w.:-]{1,40})/i.exec(contentType)?.[1];
  const parameter = charset ? `; charset=${charset}` : '';
  try {
    JSON.parse(Buffer.from(bytes).toString());
    return `application/json${parameter}`;
  } catch {
    return `application/yaml${parameter}`;
  }
}
