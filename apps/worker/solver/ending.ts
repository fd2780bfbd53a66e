import { compareResults, ENGINE_VERSION, type NextStep, type StopReason } from '#codesign';
import type { JobResult } from '#contract';
import type { Claim, JobEnding } from '#store';

/** The engine's last word on a job, with what only the service knows added to it. */
export function endingOf(
  last: Exclude<NextStep, { status: 'tasks' }>,
  stop: StopReason | undefined,
  { replay, engineVersion }: Pick<Claim, 'replay' | 'engineVersion'>,
): JobEnding {
  if (last.status === 'failed') {
    return {
      status: last.error.code === 'cancelled' ? 'cancelled' : 'failed',
      result: null,
      error: last.error,
    };
  }
  let { result } = last;
  if (replay) result = { ...result, replay: { of: replay.of, ...differenceFrom(replay.result, result) } };
  if (engineVersion !== ENGINE_VERSION) {
    const message = `Engine ${engineVersion} began this job and ${ENGINE_VERSION} ended it, so a replay may differ.`;
    result = { ...result, warnings: [...result.warnings, { code: 'engine-changed', message }] };
  }
  const { design, cost, baseline, termination, timing } = result;
  return {
    status: stop === 'cancelled' ? 'cancelled' : 'succeeded',
    result: { json: JSON.stringify(result), design, cost, baseline, termination, timing },
    error: null,
  };
}

function differenceFrom(
  stored: string | null,
  result: JobResult,
): Omit<NonNullable<JobResult['replay']>, 'of'> {
  if (stored === null) return { identical: false, largestDifference: null };
  // The first job may be a replay itself. Both results are compared in the form in which they are stored.
  const { replay: _, ...first }: JobResult = JSON.parse(stored);
  return compareResults(first, JSON.parse(JSON.stringify(result)));
}
