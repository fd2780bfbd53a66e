// The statements on a job's path go straight to the driver. Prisma takes longer to encode their values and
// decode their rows than PostgreSQL takes to run them.
import type { ClientBase, Pool } from 'pg';

import { Prisma } from './generated/client.js';

/** Runs a statement that is written as a tagged template, and gives its rows. Values may be `Prisma.sql` parts. */
export type Query = <Row = unknown>(strings: TemplateStringsArray, ...values: unknown[]) => Promise<Row[]>;

const ELEMENT_TYPES = { bytea: 17, text: 25 };

/** The name of each text. No text holds a value, so there are few. */
const names = new Map<string, string>();

/** Each statement is prepared once for each connection, since planning it costs more than running it. */
export function queryOn(connection: Pool | ClientBase): Query {
  return async (strings, ...parts) => {
    const { text, values } = Prisma.sql(strings, ...parts);
    let name = names.get(text);
    if (!name) names.set(text, (name = `contest_${names.size}`));
    return (await connection.query({ name, text, values })).rows;
  };
}

/** An array in PostgreSQL's binary form. As text, each byte would be spelt in hex and each quote escaped. */
export function binaryArray(type: 'bytea', items: readonly (Uint8Array | null)[]): Prisma.Sql;
export function binaryArray(type: 'text', items: readonly (string | null)[]): Prisma.Sql;
export function binaryArray(
  type: keyof typeof ELEMENT_TYPES,
  items: readonly (Uint8Array | string | null)[],
): Prisma.Sql {
  // The dimensions, a flag that the server works out for itself, the type, the length and the first index.
  const header = [1, 0, ELEMENT_TYPES[type], items.length, 1];
  const sizes = items.map((item) => (item === null ? -1 : Buffer.byteLength(item)));
  const bytes = Buffer.allocUnsafe(
    sizes.reduce((sum, size) => sum + 4 + Math.max(size, 0), 4 * header.length),
  );
  let at = 0;
  for (const word of header) at = bytes.writeInt32BE(word, at);
  for (const [index, item] of items.entries()) {
    at = bytes.writeInt32BE(sizes[index], at);
    if (item === null) continue;
    if (typeof item === 'string') bytes.write(item, at);
    else bytes.set(item, at);
    at += sizes[index];
  }
  return Prisma.sql`${bytes}::${Prisma.raw(type)}[]`;
}
