import { execFileSync } from 'node:child_process';

export const inputs = ['prisma/schema', 'prisma.config.ts'];
export const outputs = ['libs/store/generated'];

export function run() {
  // Generating needs no schema engine, but Prisma downloads one unless it is pointed at some executable.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  const generate = ['node_modules/prisma/build/index.js', 'generate', '--no-hints'];
  execFileSync(process.execPath, generate, { env, stdio: 'pipe' });
}
