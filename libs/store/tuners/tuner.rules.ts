// The decisions of a tuner, as pure functions.
import { isDeepStrictEqual } from 'node:util';

import type { Design, Revision, TunerPolicy } from '#contract';

import type { EndedJob } from '../jobs/job.types.js';
import type { PendingRevision, Settlement } from './tuner.types.js';

/** Past both of these, a burst is taken for a steady stream. */
const STREAM = { revisions: 10, seconds: 1 };

/**
 * Whether a new revision makes a pending one pointless. A definition or a rollback overrides everything.
 * An event waits for a definition, whose design it will start from, and overrides any other event, with one
 * exception: if events never paused, no re-tune would ever finish, so in a stream the one under way is spared.
 */
export function supersedes(cause: Revision['cause'], pending: PendingRevision): boolean {
  if (cause !== 'event') return true;
  if (pending.cause === 'definition') return false;
  const inStream = pending.burstRevisions >= STREAM.revisions && pending.burstSeconds >= STREAM.seconds;
  return !(inStream && pending.job !== null);
}

/** What the end of its job makes of a revision. */
export function settle(
  cause: Revision['cause'],
  { status, result, error }: Pick<EndedJob, 'status' | 'result' | 'error'>,
  { design: inForce, policy }: { design: Design | null; policy: TunerPolicy },
): Settlement {
  // A cancelled job has a best design so far, but whoever cancelled it did not want that put in force.
  if (status !== 'succeeded' || !result) {
    const reason = error ?? { code: 'cancelled', message: 'The job was cancelled.' };
    return { outcome: 'failed', design: null, improvement: null, error: reason };
  }
  const { design, cost, baseline } = result;
  const adopted = { outcome: 'adopted', design, error: null } as const;
  const improvement = baseline.cost && fractionSaved(baseline.cost.total, cost.total);
  if (cause === 'definition' || inForce === null) return { ...adopted, improvement };
  // The job started elsewhere if the design in force broke the new bounds, or had other parameters.
  if (!baseline.cost || !sameDesign(baseline.design, inForce)) return { ...adopted, improvement: null };

  const worthIt =
    cost.total <= baseline.cost.total && (improvement ?? Infinity) >= (policy.minImprovement ?? 0);
  return worthIt
    ? { ...adopted, improvement }
    : { outcome: 'kept', design: inForce, improvement, error: null };
}

/** Null if the baseline costs nothing, so that no fraction of it measures the change. */
function fractionSaved(before: number, after: number): number | null {
  const fraction = before === after ? 0 : (before - after) / Math.abs(before);
  return Number.isFinite(fraction) ? fraction : null;
}

/** As JSON has them, which knows no negative zero. */
export function sameDesign(a: Design | null, b: Design | null): boolean {
  return isDeepStrictEqual(JSON.parse(JSON.stringify(a)), JSON.parse(JSON.stringify(b)));
}
