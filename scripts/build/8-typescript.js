import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';

export const inputs = ['apps', 'libs', 'bench', 'tsconfig.json'];
export const outputs = ['dist/libs'];

export function run() {
  const buildInfo = '.cache/emit.tsbuildinfo';
  // The compiler trusts this file even when what it describes has been deleted.
  if (!existsSync(outputs[0])) rmSync(buildInfo, { force: true });
  // Checking is left to `npm run typecheck`, so that a start does not wait for it.
  const compiler = ['node_modules/typescript/bin/tsc', '--noCheck', '--tsBuildInfoFile', buildInfo];
  execFileSync(process.execPath, compiler, { stdio: 'inherit' });
  // npx makes the command executable only the first time that it links it.
  chmodSync('dist/apps/cli/main.js', 0o755);
}
