import { fileURLToPath } from 'node:url';

/** A path from the project's root. Benchmarks run from dist/bench, which holds only what is compiled. */
export function projectFile(path: string): string {
  return fileURLToPath(new URL(`../../../${path}`, import.meta.url));
}
