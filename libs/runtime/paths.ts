import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Searched for, because this file runs both from libs/ and from dist/libs/.
function findRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (folder === dirname(folder)) throw new Error('ContEst cannot find its own package.json.');
  return findRoot(dirname(folder));
}

const root = findRoot(dirname(fileURLToPath(import.meta.url)));

/** The absolute path of a file that ships with the package, whatever the working directory. */
export function projectPath(...parts: string[]): string {
  return join(root, ...parts);
}
