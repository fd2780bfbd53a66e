import { isUuid } from '#store';

import { HttpProblem } from './http-problem.js';

export const DEFAULT_LIMIT = 100;

const isCount = (part: unknown): part is number => Number.isSafeInteger(part) && (part as number) >= 0;
const YEAR_10000 = Date.UTC(10_000, 0);

/** Each reader passes only what the database takes for its type, since a cursor comes from the client. */
const readers = {
  integer: (part: unknown) => (isCount(part) && part < 2 ** 31 ? part : undefined),
  bigint: (part: unknown) => (typeof part === 'string' && /^\d{1,18}$/.test(part) ? BigInt(part) : undefined),
  text: (part: unknown) => (typeof part === 'string' && !/[\0\p{Cs}]/u.test(part) ? part : undefined),
  uuid: (part: unknown) => (typeof part === 'string' && isUuid(part) ? part : undefined),
  time: (part: unknown) => (isCount(part) && part < YEAR_10000 ? new Date(part) : undefined),
};

type PartKind = keyof typeof readers;
type Part<Kind extends PartKind> = NonNullable<ReturnType<(typeof readers)[Kind]>>;
type SortKey<Shape extends readonly PartKind[]> = { -readonly [I in keyof Shape]: Part<Shape[I]> };

export interface PageQuery {
  readonly limit?: number;
  readonly cursor?: string;
}

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** The sort key of the last row of the page before: `readCursor(cursor, ['time', 'uuid'])`. */
export function readCursor<const Shape extends readonly PartKind[]>(
  cursor: string | undefined,
  shape: Shape,
): SortKey<Shape> | undefined {
  if (cursor === undefined) return undefined;
  const parts = decode(cursor);
  const key = shape.map((kind, index) => readers[kind](parts[index]));
  if (parts.length !== shape.length || key.includes(undefined)) {
    throw new HttpProblem(400, 'invalid-cursor', 'The cursor is not a nextCursor that this list gave.');
  }
  return key as SortKey<Shape>;
}

/** Fetch `limit + 1` rows: the extra one shows that a next page exists. */
export function toPage<Row, Item>(
  rows: readonly Row[],
  limit: number,
  sortKeyOf: (row: Row) => readonly Part<PartKind>[],
  present: (row: Row) => Item,
): Page<Item> {
  return {
    items: rows.slice(0, limit).map((row) => present(row)),
    nextCursor: rows.length > limit ? encode(sortKeyOf(rows[limit - 1])) : null,
  };
}

function encode(key: readonly Part<PartKind>[]): string {
  const parts = key.map((part) =>
    part instanceof Date ? part.getTime() : typeof part === 'bigint' ? String(part) : part,
  );
  return Buffer.from(JSON.stringify(parts)).toString('base64url');
}

function decode(cursor: string): unknown[] {
  try {
    const parts: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    return Array.isArray(parts) ? parts : [];
  } catch {
    return [];
  }
}
