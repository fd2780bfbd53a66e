import type { VNode } from 'preact';

import type { Tuner } from '#contract';
import { unwrap } from '#contract/client';

import { PageHeader, Pager } from '../components/layout.js';
import { Empty, Loaded } from '../components/states.js';
import { type Column, Table } from '../components/table.js';
import { Ago, Badge, DesignLine } from '../components/values.js';
import { useResource } from '../hooks/resource.hook.js';
import { href } from '../shell/routes.js';
import { client } from '../shell/service.js';

const pageSize = 50;

const columns: Column<Tuner>[] = [
  {
    title: 'Tuner',
    cell: ({ name }) => (
      <a class="strong" href={href(['tuners', name])}>
        {name}
      </a>
    ),
  },
  {
    title: 'Design in force',
    style: 'grow',
    cell: ({ design }) => (design ? <DesignLine design={design} /> : <span class="muted">none yet</span>),
  },
  { title: 'Revision', style: 'number optional', cell: ({ revision }) => revision ?? '–' },
  { title: 'Latest', cell: ({ latest }) => <Badge status={latest.outcome} /> },
  { title: 'Updated', style: 'number optional muted', cell: ({ updatedAt }) => <Ago time={updatedAt} /> },
];

export function TunersPage({ query }: { query: URLSearchParams }): VNode {
  const params = { query: { cursor: query.get('cursor') ?? undefined, limit: pageSize } };
  const page = useResource(
    query.toString(),
    (signal) => unwrap(client.GET('/v1/tuners', { params, signal })),
    () => 2000,
  );
  return (
    <>
      <PageHeader title="Tuners" />
      <Loaded resource={page}>
        {({ items, nextCursor }) => (
          <div class="card list">
            {items.length > 0 ? (
              <Table
                label="Tuners"
                rows={items}
                columns={columns}
                limit={pageSize}
                rowKey={({ name }) => name}
              />
            ) : (
              <Empty title="No tuners yet">
                <p>
                  A tuner keeps a running plant tuned: tell it how conditions have changed, and it solves
                  again from the design in force.
                </p>
                <a class="button primary" href={href(['editor'])}>
                  Make one in the editor
                </a>
              </Empty>
            )}
            <Pager path={['tuners']} query={query} next={nextCursor} />
          </div>
        )}
      </Loaded>
    </>
  );
}
