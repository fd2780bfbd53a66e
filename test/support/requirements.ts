import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, it } from 'vitest';

export type Backend = 'postgres' | 'redis';

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names: string[]) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** A suite that needs something which may be missing. It is then skipped, with the reason. */
export function describeWith(present: unknown, reason: string, title: string, suite: () => void) {
  if (present) describe(title, suite);
  else it(title, ({ skip }) => skip(reason));
}

/** The same suite once for each queue backend. */
export function describeBackends(
  title: string,
  suite: (backend: Backend) => void,
  backends: Backend[] = ['postgres', 'redis'],
) {
  for (const backend of backends) {
    const present = backend === 'postgres' || findProgram('redis-server');
    describeWith(present, 'redis-server is not on PATH', `${title} (queue on ${backend})`, () =>
      suite(backend),
    );
  }
}
