import { spawn } from 'node:child_process';
import { join } from 'node:path';

import { Api } from './api.js';
import { Child } from './children.js';
import { root } from './project.js';

export type Environment = Record<string, string | number | boolean | undefined>;

export interface SpawnOptions {
  env?: Environment;
  cwd?: string;
  input?: string | Uint8Array;
}

/** This process's environment without ContEst's settings, so that no test reaches a developer's own service. */
export function cleanEnvironment(extra: Environment = {}): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(CONTEST_|DATABASE_URL$|REDIS_URL$)/.test(name),
  );
  const entries = Object.entries({ ...Object.fromEntries(kept), ...extra });
  return Object.fromEntries(
    entries.flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
}

/** The real `contest` command, as built. */
export class ContestProcess extends Child {
  private announcement: { url?: string } | undefined;

  constructor(args: string[], { env, cwd = root, input = '' }: SpawnOptions = {}) {
    const command = [join(root, 'dist/apps/cli/main.js'), ...args];
    super(
      spawn(process.execPath, command, {
        cwd,
        env: cleanEnvironment(env),
        stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
      }),
    );
    this.child.stdin!.on('error', () => undefined).end(input);
    this.child.once('message', (message) => (this.announcement = message as { url?: string }));
  }

  /** Waits until `serve`, `api` or `worker` has started. */
  async ready() {
    await this.waitFor(() => this.announcement, 'it was ready');
    return this;
  }

  get url() {
    return this.announcement!.url!;
  }

  get api() {
    return new Api(this.url);
  }

  /** The structured log lines so far. */
  get logs(): any[] {
    const lines = [this.stdout, this.stderr].flatMap((text) => text.split('\n').slice(0, -1));
    return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }

  waitForLog(matches: (line: any) => unknown) {
    return this.waitFor(() => this.logs.find(matches), `a log line for which ${matches}`);
  }
}

/** Runs a command to its end. */
export async function runContest(args: string[], options?: SpawnOptions) {
  const command = new ContestProcess(args, options);
  const { code } = await command.exited;
  return { code, stdout: command.stdout, stderr: command.stderr };
}
