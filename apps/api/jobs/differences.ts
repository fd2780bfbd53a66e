import type { Difference } from '#contract';

/** A list that differs in more places than this is shown whole, as a changed matrix is best read. */
const MAX_PER_LIST = 100;

/** Where two JSON values differ, each place with its JSON Pointer. Undefined stands for an absent side. */
export function differences(value: unknown, other: unknown, pointer = ''): Difference[] {
  if (value === other) return [];
  if (typeof value === 'number' && typeof other === 'number') {
    const change = other - value;
    return [Number.isFinite(change) ? { pointer, value, other, change } : { pointer, value, other }];
  }
  if (!isContainer(value) || !isContainer(other) || Array.isArray(value) !== Array.isArray(other)) {
    return [{ pointer, value, other }];
  }
  const found = [...new Set([...Object.keys(value), ...Object.keys(other)])].flatMap((key) =>
    differences(
      own(value, key),
      own(other, key),
      `${pointer}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`,
    ),
  );
  return Array.isArray(value) && found.length > MAX_PER_LIST ? [{ pointer, value, other }] : found;
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

/** A user may name something `constructor`. */
function own(container: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(container, key) ? container[key] : undefined;
}
