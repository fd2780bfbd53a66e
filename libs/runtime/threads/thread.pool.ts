import type { Methods, ThreadOptions } from './protocol.js';
import { Thread, ThreadFailure } from './thread.js';

interface PoolOptions extends ThreadOptions {
  readonly size: number;
  /** How many threads are kept running. The others start when first needed. */
  readonly warm: number;
}

interface Waiter<Api extends Methods<Api>> {
  resolve(thread: Thread<Api>): void;
  reject(error: unknown): void;
}

/** Lends threads in the order asked for, and replaces those that die. */
export class ThreadPool<Api extends Methods<Api>> {
  private readonly threads = new Set<Thread<Api>>();
  /** A stack: the thread that ran last has the warmest caches and compiled code. */
  private readonly idle: Thread<Api>[] = [];
  private readonly waiters: Waiter<Api>[] = [];
  private starting = 0;
  private closed = false;

  constructor(private readonly options: PoolOptions) {}

  get busy(): number {
    return this.threads.size - this.idle.length - this.starting;
  }

  /** Starts the warm threads, and fails if their entry module does not load. */
  async start(): Promise<void> {
    this.grow();
    await Promise.all([...this.threads].map((thread) => thread.ready));
  }

  /** Gives `work` a thread to itself. It fails as `busy` if none comes free within `waitMs`. */
  async use<T>(work: (thread: Thread<Api>) => Promise<T>, waitMs?: number): Promise<T> {
    const thread = await this.borrow(waitMs);
    try {
      return await work(thread);
    } finally {
      thread.clearInterrupt();
      this.putBack(thread);
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const waiter of this.waiters.splice(0)) waiter.reject(closedFailure());
    await Promise.all([...this.threads].map((thread) => thread.stop()));
  }

  private async borrow(waitMs?: number): Promise<Thread<Api>> {
    if (this.closed) throw closedFailure();
    for (let thread; (thread = this.idle.pop()); this.threads.delete(thread)) {
      if (thread.alive) return thread;
    }
    let timer: NodeJS.Timeout | undefined;
    return new Promise<Thread<Api>>((resolve, reject) => {
      const waiter = { resolve, reject };
      const giveUp = (): void => {
        this.waiters.splice(this.waiters.indexOf(waiter), 1);
        reject(new ThreadFailure('busy', 'Every thread is busy.'));
      };
      if (waitMs) timer = setTimeout(giveUp, waitMs);
      this.waiters.push(waiter);
      this.grow();
    }).finally(() => clearTimeout(timer));
  }

  private putBack(thread: Thread<Api>): void {
    if (!thread.alive) {
      this.threads.delete(thread);
      return this.grow();
    }
    const waiter = this.waiters.shift();
    if (waiter) waiter.resolve(thread);
    else this.idle.push(thread);
  }

  private grow(): void {
    const { size, warm } = this.options;
    const wanted = (): boolean => this.threads.size < warm || this.starting < this.waiters.length;
    while (!this.closed && this.threads.size < size && wanted()) void this.spawn();
  }

  private async spawn(): Promise<void> {
    const thread = new Thread<Api>(this.options);
    this.threads.add(thread);
    this.starting++;
    try {
      await thread.ready.finally(() => this.starting--);
      // A cold thread goes to the bottom of the stack.
      if (this.waiters.length === 0) this.idle.unshift(thread);
      else this.putBack(thread);
    } catch (error) {
      this.threads.delete(thread);
      // Starting another at once could go round for ever, so the next caller tries again.
      if (this.threads.size === 0) for (const waiter of this.waiters.splice(0)) waiter.reject(error);
    }
  }
}

function closedFailure(): ThreadFailure {
  return new ThreadFailure('stopped', 'The thread pool is closed.');
}
