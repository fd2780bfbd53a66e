import type { VNode } from 'preact';

import type { Job, Verification, VerificationCheck } from '#contract';
import { unwrap } from '#contract/client';
import { count } from '#presentation';

import { Card } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { Table } from '../components/table.js';
import { absoluteTime, Badge, Num } from '../components/values.js';
import { useResource } from '../hooks/resource.hook.js';
import { href } from '../shell/routes.js';
import { client } from '../shell/service.js';

/** The part of its tolerance that a check used up. */
const strain = ({ value, tolerance }: VerificationCheck): number => (value ?? 0) / tolerance || 0;

export function VerificationCard({
  verification: { verified, checks },
}: {
  verification: Verification;
}): VNode {
  const failed = checks.filter((check) => !check.passed);
  const passed = checks.filter((check) => check.passed).sort((a, b) => strain(b) - strain(a));
  const verdict = verified
    ? `Verified: all ${count(checks.length, 'check')} passed. The closest come first.`
    : `Not verified: ${failed.length} of ${count(checks.length, 'check')} failed.`;
  return (
    <Card
      title="Verification"
      size="full"
      hint={
        <strong class={verified ? 'better' : 'worse'} role="status">
          {verdict}
        </strong>
      }
    >
      <Table
        label="Checks"
        rows={[...failed, ...passed]}
        limit={Math.max(failed.length, 4)}
        columns={[
          { title: 'Check', style: failed.length > 0 ? '' : 'grow', cell: (row) => row.name },
          { title: 'Scenario', style: 'muted optional', cell: (row) => row.scenario },
          { title: 'Outcome', cell: (row) => <Badge status={row.passed ? 'passed' : 'failed'} /> },
          { title: 'Measured', style: 'number', cell: (row) => <Num value={row.value} digits={3} /> },
          {
            title: 'Tolerance',
            style: 'number muted',
            cell: (row) => <Num value={row.tolerance} digits={3} />,
          },
          checks.some((row) => row.message) && {
            title: 'Note',
            style: 'grow muted',
            cell: (row) => row.message,
          },
        ]}
      />
    </Card>
  );
}

export function RecordCards({ job }: { job: Job }): VNode {
  const params = { path: { id: job.id } };
  const history = useResource(job.status, (signal) =>
    unwrap(client.GET('/v1/jobs/{id}/history', { params, signal })),
  );
  return (
    <>
      <Card title="Record">
        <dl class="facts">
          <dt>Id</dt>
          <dd class="mono">{job.id}</dd>
          <dt>Problem hash</dt>
          <dd class="mono">
            <a href={href(['jobs'], { problemHash: job.problemHash })} title="List the jobs of this problem">
              {job.problemHash}
            </a>
          </dd>
          <dt>Engine</dt>
          <dd>{job.engineVersion}</dd>
          <dt>Priority</dt>
          <dd>{job.priority}</dd>
        </dl>
      </Card>
      <Card title="History">
        <Loaded resource={history}>
          {({ items }) => (
            <Table
              label="History"
              rows={items}
              columns={[
                { title: 'Status', cell: (row) => row.status },
                {
                  title: 'Time',
                  style: 'muted',
                  cell: (row) => <time title={row.at}>{absoluteTime.format(new Date(row.at))}</time>,
                },
                {
                  title: 'By',
                  style: 'grow muted optional',
                  cell: (row) => (row.reason ? `${row.actor}: ${row.reason}` : row.actor),
                },
              ]}
            />
          )}
        </Loaded>
      </Card>
    </>
  );
}
