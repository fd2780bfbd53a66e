import { ApiError } from './api.error.js';

const passingStatuses = [429, 502, 503, 504];
const firstPauseMs = 100;
const longestPauseMs = 5000;

export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener('abort', abort);
      resolve();
    }, ms);
    signal?.addEventListener('abort', abort, { once: true });
  });
}

/** Rides out a restart or a busy spell of the service, for requests that are safe to repeat. */
export class Outage {
  private since: number | null = null;
  private pauseMs = firstPauseMs;

  constructor(
    private readonly patienceSeconds: number,
    private readonly signal?: AbortSignal,
  ) {}

  end(): void {
    this.since = null;
    this.pauseMs = firstPauseMs;
  }

  /** Waits before the next try. Throws the error if it will not pass, or has lasted too long. */
  async endure(error: unknown): Promise<void> {
    // `fetch` reports every failure of the network as a TypeError.
    const passing =
      error instanceof ApiError ? passingStatuses.includes(error.status) : error instanceof TypeError;
    this.since ??= Date.now();
    if (!passing || Date.now() - this.since >= 1000 * this.patienceSeconds) throw error;
    const askedMs = error instanceof ApiError ? 1000 * (error.retryAfterSeconds ?? 0) : 0;
    await pause(Math.max(askedMs, this.pauseMs), this.signal);
    this.pauseMs = Math.min(2 * this.pauseMs, longestPauseMs);
  }
}
