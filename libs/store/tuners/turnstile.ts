import { isDatabaseUnavailable } from '../database.errors.js';

/**
 * Runs one piece of work at a time for each key. Work that is bound to wait for a row's lock then waits here,
 * where it holds no connection that other requests need.
 */
export class Turnstile {
  private readonly lasts = new Map<string, Promise<unknown>>();

  run<T>(key: string, work: () => Promise<T>): Promise<T> {
    // An outage fails the whole line at once, not one timeout after another.
    const afterFailure = (error: unknown): Promise<T> =>
      isDatabaseUnavailable(error) ? Promise.reject(error) : work();
    const turn = (this.lasts.get(key)?.then(work, afterFailure) ?? work()).finally(() => {
      if (this.lasts.get(key) === turn) this.lasts.delete(key);
    });
    this.lasts.set(key, turn);
    return turn;
  }
}
