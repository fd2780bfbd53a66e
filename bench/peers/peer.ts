import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const NOT_INSTALLED = 'not installed';
const LONGEST_RUN_MS = 120_000;

/** One thread, on the kernels that OpenBLAS itself picks for this processor. */
const environment = {
  ...process.env,
  OPENBLAS_NUM_THREADS: '1',
  OMP_NUM_THREADS: '1',
  MKL_NUM_THREADS: '1',
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
};

export interface PeerRun {
  /** Null if the program could not be started, or was stopped. */
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly milliseconds: number;
}

/** Runs a program in an empty folder that holds only `files`. */
export function runPeer(
  command: string,
  args: readonly string[],
  files: Record<string, string> = {},
): PeerRun {
  const cwd = mkdtempSync(join(tmpdir(), 'contest-bench-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    const start = performance.now();
    const run = spawnSync(command, args, {
      cwd,
      env: environment,
      encoding: 'utf8',
      timeout: LONGEST_RUN_MS,
    });
    const milliseconds = performance.now() - start;
    return { status: run.status, stdout: run.stdout ?? '', stderr: run.stderr ?? '', milliseconds };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
