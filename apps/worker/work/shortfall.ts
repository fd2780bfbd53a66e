import type { Backlog } from '#store';

const ROUNDS = 3;

/**
 * Tells a lane of the queue that has lost entries from one that is only busy. Both can hold fewer entries
 * than are owed, since some are fetched and not yet claimed. But in a busy lane the oldest work moves on.
 */
export class Shortfall {
  private rounds = 0;
  private before: readonly Backlog[] = [];

  /** Takes one round's counts, and says whether the lane's work should be offered again. */
  persists(depth: number, backlog: readonly Backlog[]): boolean {
    const short = backlog.reduce((sum, { items }) => sum + items, 0) > depth;
    const stuck = backlog.some(({ priority, oldest }) =>
      this.before.some((then) => then.priority === priority && +then.oldest === +oldest),
    );
    this.before = backlog;
    this.rounds = !short ? 0 : stuck ? this.rounds + 1 : 1;
    if (this.rounds < ROUNDS) return false;
    this.rounds = 0;
    return true;
  }
}
