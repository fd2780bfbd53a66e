import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';

import { ApiError } from '#contract/client';
import type { DocumentSummary, Fault } from '#contract';
import { count, inReadingOrder } from '#presentation';

import { CommandError, exitCodes } from './exit.js';
import { printError } from './output/terminal.js';

const fileFaults: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Ends a command whose document has faults, which have been reported already. */
export class FaultyDocument extends CommandError {
  constructor(
    file: string,
    readonly faults: readonly Fault[],
  ) {
    super(`${file} has ${count(faults.length, 'fault')}.`, exitCodes.badInput);
  }
}

/** A problem document as the user saved it, and the reporting of its faults in the form that editors follow. */
export class DocumentFile {
  private constructor(
    readonly name: string,
    readonly bytes: Uint8Array,
  ) {}

  static async read(path: string): Promise<DocumentFile> {
    if (path === '-') return new DocumentFile('<stdin>', await buffer(process.stdin));
    try {
      return new DocumentFile(path, await readFile(path));
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw new CommandError(`Cannot read ${path}: ${fileFaults[code] ?? message}.`, exitCodes.badInput);
    }
  }

  /** Checks the document in this process. */
  async check(): Promise<DocumentSummary> {
    const { readProblem, summarize } = await import('#problem');
    const outcome = readProblem(this.bytes);
    if (outcome.status !== 'compiled') throw this.refuse(outcome.faults);
    return summarize(outcome.problem);
  }

  /** Sends the document to a service, and reports the faults that it finds. */
  async send<T>(request: (bytes: Uint8Array) => Promise<T>): Promise<T> {
    try {
      return await request(this.bytes);
    } catch (error) {
      const faulty = error instanceof ApiError && error.faults.some((fault) => !fault.parameter);
      throw faulty ? this.refuse(error.faults) : error;
    }
  }

  report(severity: 'error' | 'warning', { source, pointer, message }: Partial<Fault>): void {
    const place = `${this.name}:${source?.line ?? 1}:${source?.column ?? 1}`;
    printError(`${place}: ${severity}: ${message}${pointer ? ` (at ${pointer})` : ''}`);
  }

  private refuse(faults: readonly Fault[]): FaultyDocument {
    for (const fault of inReadingOrder(faults)) this.report('error', fault);
    return new FaultyDocument(this.name, faults);
  }
}
