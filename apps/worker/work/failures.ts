// When a work item that makes no progress is given up, and what its job then says.
import type { JobError } from '#contract';
import { ThreadFailure } from '#runtime/threads';
import type { Report } from '#store';

export const MAX_CRASHES = 3;
/** Higher, because a worker is seldom lost through the fault of the job that it held. */
export const MAX_TAKEOVERS = 10;

export function crashedTooOften(error: unknown): Report {
  if (!(error instanceof ThreadFailure)) {
    const message = `Its work could not be stored in ${MAX_CRASHES} tries. The worker's log has the cause, under the job's id.`;
    return failure({ code: 'internal', message });
  }
  const message = `The solver thread failed ${MAX_CRASHES} times in a row. ${error.message}`;
  if (error.reason !== 'out-of-memory') return failure({ code: 'internal', message });
  const advice = 'Make the problem smaller, or raise CONTEST_THREAD_MEMORY_MB on the workers.';
  return failure({ code: 'resource-limit', message: `${message} ${advice}` });
}

export function workersLost(): Report {
  const message = `${MAX_TAKEOVERS} workers in a row were lost while they ran it. It may need more memory than their machines have.`;
  return failure({ code: 'resource-limit', message });
}

function failure(error: JobError): Report {
  return {
    created: [],
    advances: [],
    sequel: { kind: 'end', ending: { status: 'failed', result: null, error } },
  };
}
