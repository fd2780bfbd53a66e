import type { JobResult } from '#contract';

/**
 * The largest relative difference between matching numbers of two JSON values, where the numbers of one list
 * or matrix are judged against its largest. A difference in anything but a number counts as 1.
 */
export function largestDifference(a: unknown, b: unknown, size = 0): number {
  if (typeof a === 'number' && typeof b === 'number') {
    const difference = a === b ? 0 : Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b), size);
    return Number.isNaN(difference) ? 1 : difference;
  }
  if (!isTree(a) || !isTree(b)) return a === b ? 0 : 1;
  const shared = Array.isArray(a) ? size || largestNumber(a) : 0;
  let largest = 0;
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    largest = Math.max(largest, largestDifference(a[key], b[key], shared));
  }
  return largest;
}

function isTree(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

function largestNumber(value: unknown): number {
  if (Array.isArray(value))
    return value.reduce((most: number, entry) => Math.max(most, largestNumber(entry)), 0);
  return typeof value === 'number' ? Math.abs(value) : 0;
}

/** A warning's place in the submitted text is left out too, since a replay starts from the resolved document. */
function reproducible({ timing, replay, warnings, ...rest }: JobResult): unknown {
  return { ...rest, warnings: warnings.map(({ source, ...warning }) => warning) };
}

/** How far a replay is from the job that it repeats. */
export function compareResults(
  a: JobResult,
  b: JobResult,
): { identical: boolean; largestDifference: number } {
  const largest = largestDifference(reproducible(a), reproducible(b));
  return { identical: largest === 0, largestDifference: largest };
}
