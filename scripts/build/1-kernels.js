import { mkdirSync, writeFileSync } from 'node:fs';

export const inputs = ['libs/linalg/assembly'];
export const outputs = ['libs/linalg/generated/kernel-bytes.ts'];

/**
 * 16 MB, of which only the pages in use cost anything. The first time a thread grows a memory, V8 adds a check
 * to every typed-array access in that thread, so problems of up to about 700 states should never need to.
 */
const INITIAL_PAGES = 256;

export async function run() {
  const { default: compiler } = await import('assemblyscript/asc');
  const options = ['--outFile', 'kernels.wasm', '-O3', '--runtime', 'stub', '--enable', 'simd', '--noAssert'];
  options.push('--initialMemory', String(INITIAL_PAGES));
  let binary;
  const { error } = await compiler.main([`${inputs[0]}/index.ts`, ...options], {
    stderr: process.stderr,
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw error;
  // The bytes go into a module, so that the engine reads no file.
  mkdirSync('libs/linalg/generated', { recursive: true });
  writeFileSync(outputs[0], `export const kernelBytes = new Uint8Array([${binary.join(',')}]);\n`);
}
