import type { JobStatus } from '#contract';
import type { JobFilter } from '#store';

import { HttpProblem, type PageQuery, quote } from '../http/index.js';

export interface JobQuery extends PageQuery {
  readonly status?: JobStatus;
  readonly name?: string;
  readonly label?: string[];
  readonly tuner?: string;
  readonly problemHash?: string;
  readonly createdAfter?: string;
  readonly createdBefore?: string;
  readonly results?: boolean;
}

export function filterOf({
  status,
  name,
  label = [],
  tuner,
  problemHash,
  createdAfter,
  createdBefore,
}: JobQuery): JobFilter {
  return {
    status,
    name,
    tuner,
    problemHash,
    labels: label.map(readLabel),
    createdAfter: readTime(createdAfter),
    createdBefore: readTime(createdBefore),
  };
}

/** `=` is tried first, so that a key with a colon in it can be asked for. */
function readLabel(text: string): { key: string; value?: string } {
  const split = text.indexOf(text.includes('=') ? '=' : ':');
  return split < 0 ? { key: text } : { key: text.slice(0, split), value: text.slice(split + 1) };
}

/** The contract's format admits a few times that JavaScript cannot read, such as a leap second. */
function readTime(text: string | undefined): Date | undefined {
  if (text === undefined) return undefined;
  const time = new Date(text);
  if (!Number.isNaN(time.getTime())) return time;
  throw new HttpProblem(400, 'invalid-request', `Write ${quote(text)} in the form 2026-01-31T12:00:00Z.`);
}
