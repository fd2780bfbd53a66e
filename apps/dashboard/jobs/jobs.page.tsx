import type { VNode } from 'preact';

import type { Job } from '#contract';
import { unwrap } from '#contract/client';
import { count } from '#presentation';

import { PageHeader, Pager } from '../components/layout.js';
import { Empty, Loaded } from '../components/states.js';
import { type Column, Table } from '../components/table.js';
import { Ago, Badge, Labels, Num, shortId } from '../components/values.js';
import { useResource } from '../hooks/resource.hook.js';
import { href } from '../shell/routes.js';
import { client } from '../shell/service.js';
import { JobFilters, toListQuery } from './job.filters.js';
import { isLive, RunningTime, StartsBar } from './job.progress.js';

const pageSize = 30;

function JobName({ job }: { job: Job }): VNode {
  return (
    <div class="job-name">
      <a class="strong" href={href(['jobs', job.id])}>
        {job.name || 'Unnamed job'}
      </a>
      {job.task === 'evaluate' && <span class="tag">evaluate</span>}
      {job.tuner && (
        <a class="tag" href={href(['tuners', job.tuner])}>
          tuner {job.tuner}
        </a>
      )}
      <Labels labels={job.labels} />
    </div>
  );
}

function Outcome({ job }: { job: Job }): VNode {
  if (job.error)
    return (
      <span class="muted" title={job.error.message}>
        {job.error.code}
      </span>
    );
  const { startsDone, startsTotal } = job.progress;
  return (
    <span class="starts muted">
      {startsTotal > 0 ? `${startsDone} of ${count(startsTotal, 'start')}` : '–'}{' '}
      {job.status === 'running' && <StartsBar progress={job.progress} />}
    </span>
  );
}

const columns: Column<Job>[] = [
  { title: 'Job', style: 'grow', cell: (job) => <JobName job={job} /> },
  { title: 'Status', cell: (job) => <Badge status={job.status} /> },
  { title: 'Progress', style: 'optional', cell: (job) => <Outcome job={job} /> },
  { title: 'Best cost', style: 'number', cell: (job) => <Num value={job.progress.best?.cost.total} /> },
  { title: 'Run time', style: 'number optional', cell: (job) => <RunningTime job={job} /> },
  { title: 'Created', style: 'number optional muted', cell: (job) => <Ago time={job.createdAt} /> },
  { title: 'Id', style: 'number optional mono muted', cell: (job) => shortId(job.id) },
];

function NoJobs({ filtered }: { filtered: boolean }): VNode {
  return filtered ? (
    <Empty title="No job matches these filters">
      <a href={href(['jobs'])}>Clear the filters</a>
    </Empty>
  ) : (
    <Empty title="No jobs yet">
      <p>
        Describe a plant with free parameters, and get the design that is best together with its controller
        and estimator.
      </p>
      <a class="button primary" href={href(['editor'])}>
        Start from an example
      </a>
    </Empty>
  );
}

export function JobsPage({ query }: { query: URLSearchParams }): VNode {
  const page = useResource(
    query.toString(),
    (signal) =>
      unwrap(
        client.GET('/v1/jobs', {
          params: { query: { ...toListQuery(query), results: false, limit: pageSize } },
          signal,
        }),
      ),
    ({ items }) => (items.some(isLive) ? 700 : 2000),
  );
  return (
    <>
      <PageHeader
        title="Jobs"
        actions={
          <a class="button primary" href={href(['editor'])}>
            New job
          </a>
        }
      />
      <JobFilters query={query} />
      <Loaded resource={page}>
        {({ items, nextCursor }) => (
          <div class="card list">
            {items.length > 0 ? (
              <Table label="Jobs" rows={items} columns={columns} limit={pageSize} rowKey={(job) => job.id} />
            ) : (
              <NoJobs filtered={query.toString() !== ''} />
            )}
            <Pager path={['jobs']} query={query} next={nextCursor} />
          </div>
        )}
      </Loaded>
    </>
  );
}
