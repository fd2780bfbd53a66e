import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

import type { Job, JobResult, Verification } from '#contract';
import { unwrap } from '#contract/client';

import { Choice } from '../components/fields.js';
import { PageHeader } from '../components/layout.js';
import { Failure, Loaded } from '../components/states.js';
import { Ago, Badge, Labels, Num } from '../components/values.js';
import { useActions } from '../hooks/action.hook.js';
import { useResource } from '../hooks/resource.hook.js';
import { isLive } from '../jobs/job.progress.js';
import { href } from '../shell/routes.js';
import { client } from '../shell/service.js';
import { RecordCards, VerificationCard } from './audit.cards.js';
import { CostCard } from './cost.card.js';
import { DesignCard, GradientCheckCard } from './design.card.js';
import { JobActions } from './job.actions.js';
import { type Totals, useJob, useSearch } from './job.hooks.js';
import { JobSummary } from './job.summary.js';
import { LoopCards } from './loop.card.js';
import { ConvergenceCard, PathsCard } from './search.cards.js';
import { SensitivitiesCard } from './sensitivities.card.js';
import { SensorsCard } from './sensors.card.js';
import { MinimaCard, StartsCard } from './starts.cards.js';
import { PlanCard, ValidationCard } from './trace.cards.js';

function SearchCards({ job, streamed }: { job: Job; streamed: Totals }): VNode {
  return (
    <Loaded resource={useSearch(job)}>
      {(search) => (
        <>
          <div class="cards">
            {(isLive(job) || search.iterates.size > 0) && (
              <ConvergenceCard job={job} search={search} streamed={streamed} />
            )}
            <PathsCard job={job} search={search} />
          </div>
          <div class="cards">
            {job.result && <MinimaCard result={job.result} />}
            <StartsCard job={job} starts={search.starts} />
          </div>
        </>
      )}
    </Loaded>
  );
}

/** The inner problem's solution at the design, one scenario at a time. */
function ScenarioCards({ id, result }: { id: string; result: JobResult }): VNode {
  const [index, setIndex] = useState(0);
  const params = { path: { id, ...result.source } };
  const duals = useResource(id, (signal) =>
    unwrap(client.GET('/v1/jobs/{id}/starts/{start}/iterates/{iteration}/duals', { params, signal })),
  );
  const scenario = result.scenarios[index];
  return (
    <>
      {result.scenarios.length > 1 && (
        <div class="scenario-bar">
          <h2>Scenario</h2>
          <Choice
            label="Scenario"
            value={index}
            options={result.scenarios.map(({ name }, at) => [at, name] as const)}
            onChange={setIndex}
          />
          <span class="muted">
            inner cost <Num value={scenario.cost.inner} />
          </span>
        </div>
      )}
      <div class="cards">
        <LoopCards result={result} scenario={scenario} />
        {scenario.plan && (
          <PlanCard
            result={result}
            plan={scenario.plan}
            multipliers={duals.data?.scenarios[index].plan?.multipliers}
          />
        )}
        <SensitivitiesCard result={result} duals={duals} scenario={index} />
      </div>
    </>
  );
}

function JobView({ job, streamed }: { job: Job; streamed: Totals }): VNode {
  const actions = useActions();
  const [verification, setVerification] = useState<Verification | null>(null);
  const { result } = job;
  const searched = job.task === 'optimize';
  return (
    <>
      <PageHeader
        title={job.name || 'Unnamed job'}
        parent={['Jobs', 'jobs']}
        badge={
          <span role="status" aria-label="Job status">
            <Badge status={job.status} />
          </span>
        }
        actions={<JobActions job={job} actions={actions} onVerified={setVerification} />}
      >
        <span>
          Submitted <Ago time={job.createdAt} /> by {job.createdBy}
          {job.tuner && (
            <>
              , for the tuner <a href={href(['tuners', job.tuner])}>{job.tuner}</a>
            </>
          )}
        </span>
        <Labels labels={job.labels} />
      </PageHeader>
      <Failure error={actions.error} />
      <JobSummary job={job} />
      {result && (
        <div class="cards">
          {verification && <VerificationCard verification={verification} />}
          <DesignCard result={result} searched={searched} />
          <CostCard result={result} searched={searched} />
          {result.sensors && <SensorsCard sensors={result.sensors} />}
          <GradientCheckCard result={result} />
        </div>
      )}
      {searched && <SearchCards job={job} streamed={streamed} />}
      {result?.validation && <ValidationCard report={result.validation} />}
      {result && <ScenarioCards id={job.id} result={result} />}
      <div class="cards">
        <RecordCards job={job} />
      </div>
    </>
  );
}

export function JobPage({ id }: { id: string }): VNode {
  const job = useJob(id);
  return <Loaded resource={job}>{(data) => <JobView job={data} streamed={job.totals} />}</Loaded>;
}
