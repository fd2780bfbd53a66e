import type { VNode } from 'preact';

import type { Job } from '#contract';
import { unwrap } from '#contract/client';

import { formValues } from '../components/fields.js';
import { PageHeader } from '../components/layout.js';
import { Empty, Loaded } from '../components/states.js';
import { Table } from '../components/table.js';
import { Ago, Badge, Num, shortId } from '../components/values.js';
import { useResource } from '../hooks/resource.hook.js';
import { href, navigate } from '../shell/routes.js';
import { client } from '../shell/service.js';
import { ComparisonCards } from './comparison.cards.js';

function Compared({ id, other }: { id: string; other: string }): VNode {
  const resource = useResource(other, (signal) => {
    const job = (id: string): Promise<Job> =>
      unwrap(client.GET('/v1/jobs/{id}', { params: { path: { id } }, signal }));
    const params = { path: { id, other } };
    return Promise.all([
      unwrap(client.GET('/v1/jobs/{id}/comparison/{other}', { params, signal })),
      job(id),
      job(other),
    ]);
  });
  return (
    <Loaded resource={resource}>
      {([comparison, ...jobs]) => <ComparisonCards comparison={comparison} jobs={jobs} />}
    </Loaded>
  );
}

function Candidates({ id }: { id: string }): VNode {
  const params = { query: { results: false, limit: 50 } };
  const recent = useResource(id, (signal) => unwrap(client.GET('/v1/jobs', { params, signal })));
  return (
    <Loaded resource={recent}>
      {({ items }) => {
        const others = items.filter((job) => job.id !== id);
        return (
          <div class="card list">
            {others.length === 0 ? (
              <Empty title="There is no other job to compare with" />
            ) : (
              <Table
                label="Recent jobs"
                rows={others}
                columns={[
                  {
                    title: 'Compare with',
                    style: 'grow',
                    cell: (job) => (
                      <a class="strong" href={href(['jobs', id, 'comparison'], { with: job.id })}>
                        {job.name || 'Unnamed job'}
                      </a>
                    ),
                  },
                  { title: 'Status', cell: (job) => <Badge status={job.status} /> },
                  {
                    title: 'Best cost',
                    style: 'number',
                    cell: (job) => <Num value={job.progress.best?.cost.total} />,
                  },
                  {
                    title: 'Created',
                    style: 'number optional muted',
                    cell: (job) => <Ago time={job.createdAt} />,
                  },
                  { title: 'Id', style: 'number optional mono muted', cell: (job) => shortId(job.id) },
                ]}
              />
            )}
          </div>
        );
      }}
    </Loaded>
  );
}

export function ComparisonPage({ id, other }: { id: string; other: string | null }): VNode {
  const choice = other ? (
    <a class="button" href={href(['jobs', id, 'comparison'])}>
      Choose another job
    </a>
  ) : (
    <form
      class="actions"
      onSubmit={(event) => navigate(['jobs', id, 'comparison'], { with: formValues(event).other.trim() })}
    >
      <input name="other" required aria-label="The other job's id" placeholder="Or paste a job's id" />
      <button>Compare</button>
    </form>
  );
  return (
    <>
      <PageHeader title="Comparison" parent={[`Job ${shortId(id)}`, 'jobs', id]} actions={choice} />
      {other ? <Compared id={id} other={other} /> : <Candidates id={id} />}
    </>
  );
}
