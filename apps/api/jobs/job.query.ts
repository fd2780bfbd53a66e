import type { JobStatus } from '#contract';
import type { JobFilter } from '#store';

import type { PageQuery } from '../http/index.js';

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
    createdAfter: createdAfter ? new Date(createdAfter) : undefined,
    createdBefore: createdBefore ? new Date(createdBefore) : undefined,
  };
}

/** `=` is tried first, so that a key with a colon in it can be asked for. */
function readLabel(text: string): { key: string; value?: string } {
  const split = text.indexOf(text.includes('=') ? '=' : ':');
  return split < 0 ? { key: text } : { key: text.slice(0, split), value: text.slice(split + 1) };
}
