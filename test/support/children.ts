import type { ChildProcess } from 'node:child_process';

import { until } from './until.js';

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
}

const living = new Set<ChildProcess>();
process.once('exit', () => living.forEach((child) => child.kill('SIGKILL')));

/** A process that a test started, with all that it has printed. */
export class Child {
  stdout = '';
  stderr = '';
  /** Both streams, in the order in which they arrived. */
  output = '';
  exit: Exit | null = null;
  readonly exited: Promise<Exit>;

  constructor(protected readonly child: ChildProcess) {
    living.add(child);
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]?.setEncoding('utf8').on('data', (text: string) => {
        this[stream] += text;
        this.output += text;
      });
    }
    this.exited = new Promise((resolve) =>
      child.once('close', (code, signal) => {
        living.delete(child);
        resolve((this.exit = { code, signal }));
      }),
    );
  }

  get pid() {
    return this.child.pid!;
  }

  /** As `until`, but fails at once, with the output, if the process ends first. */
  waitFor<T>(probe: () => T, what: string) {
    return until(() => {
      const found = probe();
      if (!found && this.exit) throw new Error(`The process ended before ${what}:\n${this.output}`);
      return found;
    }, what);
  }

  waitForOutput(pattern: RegExp) {
    return this.waitFor(() => pattern.exec(this.output), `the output ${pattern}`);
  }

  /** Sends a signal and waits for the end. */
  end(signal: NodeJS.Signals) {
    this.child.kill(signal);
    return this.exited;
  }

  kill() {
    return this.end('SIGKILL');
  }

  terminate() {
    return this.end('SIGTERM');
  }

  freeze() {
    this.child.kill('SIGSTOP');
  }

  thaw() {
    this.child.kill('SIGCONT');
  }
}
