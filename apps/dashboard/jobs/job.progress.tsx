import type { VNode } from 'preact';

import type { Job, Progress } from '#contract';
import { formatDuration } from '#presentation';

import { useClock } from '../hooks/browser.hooks.js';

export const isLive = ({ finishedAt }: Job): boolean => finishedAt === null;

export function StartsBar({ progress: { startsDone, startsTotal } }: { progress: Progress }): VNode {
  return <progress aria-label="Starts done" max={Math.max(startsTotal, 1)} value={startsDone} />;
}

/** How long a job has run, ticking while it does. */
export function RunningTime({ job: { startedAt, finishedAt } }: { job: Job }): VNode {
  const now = useClock(startedAt && !finishedAt ? 200 : null);
  return (
    <>
      {startedAt ? formatDuration((finishedAt ? Date.parse(finishedAt) : now) - Date.parse(startedAt)) : '–'}
    </>
  );
}
