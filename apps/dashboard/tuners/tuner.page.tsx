import type { VNode } from 'preact';

import type { Revision, Tuner } from '#contract';
import { unwrap } from '#contract/client';
import { designEntries, formatNumber } from '#presentation';

import { Card, PageHeader, Pager } from '../components/layout.js';
import { Loaded } from '../components/states.js';
import { Table } from '../components/table.js';
import { Ago, Badge, JobLink, Num } from '../components/values.js';
import { useResource } from '../hooks/resource.hook.js';
import { href } from '../shell/routes.js';
import { client } from '../shell/service.js';
import { EventCard } from './event.card.js';
import { TimelineCard } from './timeline.card.js';

function InForceCard({ tuner, revisions }: { tuner: Tuner; revisions: readonly Revision[] }): VNode {
  const { design, revision, job, policy, latest } = tuner;
  if (!design) {
    return (
      <Card title="Design in force">
        <p class="placeholder">
          {latest.error
            ? 'There is none, because its problem could not be solved.'
            : 'The first design is being worked out.'}
        </p>
      </Card>
    );
  }
  const previous = revisions.find((earlier) => earlier.outcome === 'adopted' && earlier.revision < revision!);
  const before = new Map(designEntries(previous?.design ?? {}));
  const steps = new Map(designEntries(policy.maxStep ?? {}));
  const stepOf = (label: string): number | undefined =>
    steps.get(label) ?? steps.get(label.replace(/\(\d+\)$/, ''));
  return (
    <Card
      title="Design in force"
      hint={
        <>
          Revision {revision}
          {job && (
            <>
              . Its gains are in job <JobLink id={job} />
            </>
          )}
          .
        </>
      }
    >
      <Table
        label="Design in force"
        rows={designEntries(design)}
        limit={9}
        columns={[
          { title: 'Parameter', style: 'grow', cell: ([label]) => label },
          steps.size > 0 && {
            title: 'Largest step',
            style: 'number muted',
            cell: ([label]) => <Num value={stepOf(label)} />,
          },
          previous !== undefined && {
            title: `Revision ${previous.revision}`,
            style: 'number muted',
            cell: ([label]) => <Num value={before.get(label)} digits={6} />,
          },
          { title: 'Now', style: 'number strong', cell: ([, value]) => <Num value={value} digits={6} /> },
        ]}
      />
    </Card>
  );
}

export function TunerPage({ name, query }: { name: string; query: URLSearchParams }): VNode {
  const path = { name };
  const paging = { cursor: query.get('cursor') ?? undefined, limit: 30 };
  const resource = useResource(
    query.toString(),
    (signal) =>
      Promise.all([
        unwrap(client.GET('/v1/tuners/{name}', { params: { path }, signal })),
        unwrap(client.GET('/v1/tuners/{name}/revisions', { params: { path, query: paging }, signal })),
      ]),
    ([tuner, { items }]) =>
      [tuner.latest, ...items].some(({ outcome }) => outcome === 'pending') ? 250 : 1500,
  );
  return (
    <Loaded resource={resource}>
      {([tuner, { items, nextCursor }]) => (
        <>
          <PageHeader
            title={name}
            parent={['Tuners', 'tuners']}
            badge={
              <span role="status" aria-label="Latest outcome">
                <Badge status={tuner.latest.outcome} />
              </span>
            }
            actions={
              <a class="button" href={href(['jobs'], { tuner: name })}>
                List its jobs
              </a>
            }
          >
            <span>
              Updated <Ago time={tuner.updatedAt} />.{' '}
              {tuner.policy.minImprovement
                ? `It adopts a design that saves at least ${formatNumber(100 * tuner.policy.minImprovement)}%.`
                : 'It adopts any better design.'}
            </span>
          </PageHeader>
          <div class="cards">
            <InForceCard tuner={tuner} revisions={items} />
            <EventCard tuner={tuner} onSent={resource.reload} />
            <TimelineCard tuner={tuner} revisions={items} onChange={resource.reload}>
              <Pager path={['tuners', name]} query={query} next={nextCursor} />
            </TimelineCard>
          </div>
        </>
      )}
    </Loaded>
  );
}
