// Which queue a work item goes to, and its place there.
import type { Priority, Ticket } from '#store';

/**
 * Each lane has threads of its own. So a re-tune waits neither behind a long batch start, nor behind the
 * further starts of another tuner, which could fill any number of threads.
 */
export const LANES = ['retune', 'retune-rest', 'batch'] as const;
export type Lane = (typeof LANES)[number];

const RANK: Record<Exclude<Priority, 'retune'>, number> = { high: 0, normal: 1, low: 2 };
/** The largest number that BullMQ takes as a priority. */
const LAST_RANK = 2 ** 21 - 1;

export function laneOf({ priority, begun }: Pick<Ticket, 'priority' | 'begun'>): Lane {
  if (priority !== 'retune') return 'batch';
  return begun ? 'retune-rest' : 'retune';
}

/**
 * BullMQ serves the lowest number first. Batch jobs of one priority are finished before new ones are begun.
 * Tuners take turns instead, so that a few starts of one pass the hundreds of another.
 */
export function rankOf({ priority, begun, task }: Ticket): number {
  if (priority !== 'retune') return 2 * RANK[priority] + (begun ? 0 : 1);
  return begun ? Math.min(task ?? 0, LAST_RANK) : 0;
}
