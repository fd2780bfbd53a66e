import { Worker } from 'node:worker_threads';

import type { Call, Methods, Reply, ThreadData, ThreadOptions } from './protocol.js';
import { urgentCount } from './right-of-way.js';

/** Why a call gave no answer. A thread that fails is not kept, so no damaged state is used again. */
export class ThreadFailure extends Error {
  constructor(
    readonly reason: 'crashed' | 'out-of-memory' | 'timed-out' | 'stopped' | 'busy',
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

interface Pending {
  resolve(value: unknown): void;
  reject(failure: ThreadFailure): void;
}

/** One worker thread, which runs one call at a time and can always be stopped. */
export class Thread<Api extends Methods<Api>> {
  /** Settles when the entry module has loaded. */
  readonly ready: Promise<unknown>;
  private readonly worker: Worker;
  private readonly memoryMb: number;
  private readonly interruptFlag = new Int32Array(new SharedArrayBuffer(4));
  private pending?: Pending;
  private failure?: ThreadFailure;
  private graceTimer?: NodeJS.Timeout;

  constructor({ entry, memoryMb, background }: ThreadOptions) {
    this.memoryMb = memoryMb;
    const workerData: ThreadData = { interruptFlag: this.interruptFlag, urgentCount, memoryMb, background };
    this.ready = this.nextReply();
    this.worker = new Worker(entry, { workerData, resourceLimits: { maxOldGenerationSizeMb: memoryMb } })
      .on('message', (reply: Reply) => this.receive(reply))
      .on('error', (error: NodeJS.ErrnoException) =>
        this.crash(error, error.code === 'ERR_WORKER_OUT_OF_MEMORY'),
      )
      .on('exit', (code) => this.crash(new Error(`The thread exited with code ${code}`), false));
  }

  get alive(): boolean {
    return !this.failure;
  }

  /** Rejects with a `ThreadFailure`. */
  async call<Name extends keyof Api & string>(
    method: Name,
    args: Parameters<Api[Name]>,
    timeoutMs?: number,
  ): Promise<ReturnType<Api[Name]>> {
    if (this.failure) throw this.failure;
    this.worker.postMessage({ method, args } satisfies Call);
    const timer = timeoutMs ? setTimeout(() => this.timeOut(timeoutMs), timeoutMs) : undefined;
    try {
      return (await this.nextReply()) as ReturnType<Api[Name]>;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Makes `checkInterrupt` throw, and kills the thread if a call is still running after `graceMs`. */
  interrupt(graceMs: number): void {
    Atomics.store(this.interruptFlag, 0, 1);
    this.graceTimer ??= setTimeout(() => {
      if (this.pending) void this.stop();
    }, graceMs);
  }

  clearInterrupt(): void {
    Atomics.store(this.interruptFlag, 0, 0);
    clearTimeout(this.graceTimer);
    this.graceTimer = undefined;
  }

  async stop(failure = new ThreadFailure('stopped', 'The thread was stopped.')): Promise<void> {
    this.failure ??= failure;
    this.pending?.reject(this.failure);
    this.pending = undefined;
    clearTimeout(this.graceTimer);
    await this.worker.terminate();
  }

  private nextReply(): Promise<unknown> {
    return new Promise((resolve, reject) => (this.pending = { resolve, reject }));
  }

  private receive(reply: Reply): void {
    if (reply.type === 'threw') return this.crash(reply.error, reply.outOfMemory);
    this.pending?.resolve(reply.type === 'returned' ? reply.value : undefined);
    this.pending = undefined;
  }

  private timeOut(timeoutMs: number): void {
    void this.stop(new ThreadFailure('timed-out', `It took longer than ${timeoutMs / 1000} s.`));
  }

  private crash(cause: Error, outOfMemory: boolean): void {
    const failure = outOfMemory
      ? new ThreadFailure('out-of-memory', `It needed more than ${this.memoryMb} MB of memory.`, { cause })
      : new ThreadFailure('crashed', cause.message, { cause });
    void this.stop(failure);
  }
}
