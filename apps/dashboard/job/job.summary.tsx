import type { VNode } from 'preact';

import type { Job, JobResult } from '#contract';
import { count, formatDuration, relativeChange } from '#presentation';

import { Stat } from '../components/layout.js';
import { Change, DesignLine, JobLink, Num } from '../components/values.js';
import { RunningTime, StartsBar } from '../jobs/job.progress.js';

function ResultStats({ job, result }: { job: Job; result: JobResult }): VNode {
  const { cost, baseline, termination, minima } = result;
  const { startsDone, startsTotal } = job.progress;
  const starts = `${startsDone < startsTotal ? `${startsDone} of ` : ''}${count(startsTotal, 'start')}`;
  const searched = job.task === 'optimize';
  return (
    <dl class="stats">
      <Stat
        label="Total cost"
        note={
          searched &&
          (baseline.cost ? (
            <>
              from <Num value={baseline.cost.total} digits={6} /> at the baseline
            </>
          ) : (
            'the baseline is infeasible'
          ))
        }
      >
        <Num value={cost.total} digits={6} />
      </Stat>
      {searched && (
        <Stat label="Change" note="against the baseline">
          <Change fraction={relativeChange(baseline.cost?.total, cost.total)} />
        </Stat>
      )}
      {searched && (
        <Stat
          label="Search"
          note={`${starts}, ${count(minima.length, 'distinct minimum', 'distinct minima')}`}
        >
          <span class="sentence">{termination.replace('-', ' ')}</span>
        </Stat>
      )}
      {!searched && result.parameters.length > 0 && (
        <Stat label="Gradient">
          <span class="sentence">{result.gradientKind}</span>
        </Stat>
      )}
      <Stat
        label="Run time"
        note={`${count(result.evaluations, 'inner solve')} in ${formatDuration(result.timing.solveMs)}`}
      >
        <RunningTime job={job} />
      </Stat>
    </dl>
  );
}

function ProgressStats({ job }: { job: Job }): VNode {
  const { best, startsDone, startsTotal } = job.progress;
  const stage = job.status === 'queued' ? 'waiting for a worker' : startsTotal === 0 ? 'planning' : null;
  return (
    <dl class="stats">
      <Stat label="Best cost so far" note={best && <DesignLine design={best.design} most={3} />}>
        <Num value={best?.cost.total} digits={6} />
      </Stat>
      <Stat label="Starts done" note={stage ?? <StartsBar progress={job.progress} />}>
        {startsTotal > 0 ? `${startsDone} of ${startsTotal}` : '–'}
      </Stat>
      <Stat label="Run time" note={`${job.priority} priority`}>
        <RunningTime job={job} />
      </Stat>
    </dl>
  );
}

function ReplayNotice({ replay }: Required<Pick<JobResult, 'replay'>>): VNode {
  const { of, identical, largestDifference } = replay;
  return (
    <div class={`notice ${identical ? 'good' : 'warn'}`}>
      <p>
        This is a replay of <JobLink id={of} />.{' '}
        {identical ? 'Its result is identical.' : 'Its result differs'}
        {!identical &&
          (largestDifference === null ? (
            '.'
          ) : (
            <>
              , by a relative <Num value={largestDifference} digits={2} /> at most.
            </>
          ))}
      </p>
    </div>
  );
}

/** What went wrong, what to be wary of, and then the headline figures. */
export function JobSummary({ job }: { job: Job }): VNode {
  const { result, error } = job;
  return (
    <>
      {error && (
        <div class={`notice ${job.status === 'failed' ? 'bad' : ''}`} role="alert">
          <div>
            <strong>
              {job.status === 'failed' ? 'The job failed' : 'The job has no result'}:{' '}
              <code>{error.code}</code>
            </strong>
            <p>{error.message}</p>
          </div>
        </div>
      )}
      {result && result.warnings.length > 0 && (
        <section class="notice warn" aria-label="Warnings">
          <div>
            <strong>{count(result.warnings.length, 'warning')}</strong>
            {result.warnings.map(({ code, message }) => (
              <p>
                {message} <code class="code-name">{code}</code>
              </p>
            ))}
          </div>
        </section>
      )}
      {result?.replay && <ReplayNotice replay={result.replay} />}
      {result && <ResultStats job={job} result={result} />}
      {job.finishedAt === null && <ProgressStats job={job} />}
    </>
  );
}
