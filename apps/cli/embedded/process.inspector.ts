import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

export interface LiveProcess {
  /** Differs between two processes that had the same id. Empty where the system does not say. */
  readonly birth: string;
  readonly command: string;
}

/** Null if no such process runs. A zombie does not run. */
export function inspectProcess(pid: number): LiveProcess | null {
  if (!Number.isInteger(pid) || pid <= 0) return null;
  if (existsSync('/proc/self/stat')) return fromProc(pid);
  return process.platform === 'win32' ? fromSignal(pid) : fromPs(pid);
}

function fromProc(pid: number): LiveProcess | null {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The fields that follow the program's name, which may itself hold spaces and brackets.
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    if (state === 'Z' || state === 'X') return null;
    const command = readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ');
    return { birth: fields[18], command };
  } catch {
    return null;
  }
}

function fromPs(pid: number): LiveProcess | null {
  const { stdout } = spawnSync('ps', ['-ww', '-o', 'state=,lstart=,command=', '-p', String(pid)], {
    encoding: 'utf8',
    env: { PATH: '/bin:/usr/bin', LC_ALL: 'C', TZ: 'UTC' },
  });
  const [state, ...words] = (stdout ?? '').trim().split(/\s+/);
  if (!state || state.startsWith('Z')) return null;
  return { birth: words.slice(0, 5).join(' '), command: words.slice(5).join(' ') };
}

function fromSignal(pid: number): LiveProcess | null {
  try {
    process.kill(pid, 0);
    return { birth: '', command: '' };
  } catch {
    return null;
  }
}
