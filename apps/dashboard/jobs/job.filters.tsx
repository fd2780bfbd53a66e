import type { VNode } from 'preact';

import type { JobStatus, operations } from '#contract';

import { Choice, formValues } from '../components/fields.js';
import { Menu } from '../components/menu.js';
import { href, navigate } from '../shell/routes.js';

type ListQuery = NonNullable<operations['listJobs']['parameters']['query']>;

const statuses: JobStatus[] = ['queued', 'running', 'succeeded', 'failed', 'cancelled'];

const fields = {
  name: { title: 'Name', type: 'text', placeholder: 'Filter by exact name' },
  label: { title: 'Label', type: 'text', placeholder: 'key=value' },
  tuner: { title: 'Tuner', type: 'text', placeholder: '' },
  problemHash: { title: 'Problem hash', type: 'text', placeholder: '' },
  createdAfter: { title: 'Created after', type: 'datetime-local', placeholder: '' },
  createdBefore: { title: 'Created before', type: 'datetime-local', placeholder: '' },
} as const;

/** The page's address holds the filters as typed, with times in the user's own zone. */
export function toListQuery(query: URLSearchParams): ListQuery {
  const text = (name: string): string | undefined => query.get(name) ?? undefined;
  const time = (name: string): string | undefined =>
    text(name) && (new Date(text(name)!).toJSON() ?? text(name));
  return {
    status: text('status') as JobStatus | undefined,
    name: text('name'),
    label: query.getAll('label'),
    tuner: text('tuner'),
    problemHash: text('problemHash'),
    createdAfter: time('createdAfter'),
    createdBefore: time('createdBefore'),
    cursor: text('cursor'),
  };
}

export function JobFilters({ query }: { query: URLSearchParams }): VNode {
  const filters = { ...Object.fromEntries(query), cursor: null };
  const change = (changes: Record<string, string | null>): void =>
    navigate(['jobs'], { ...filters, ...changes });
  const input = (name: keyof typeof fields): VNode => (
    <input
      name={name}
      aria-label={fields[name].title}
      placeholder={fields[name].placeholder}
      type={fields[name].type as 'text'}
      defaultValue={query.get(name) ?? ''}
      key={query.get(name)}
    />
  );
  const inMenu = ['label', 'tuner', 'problemHash', 'createdAfter', 'createdBefore'] as const;

  return (
    <form class="filters" role="search" onSubmit={(event) => change(formValues(event))}>
      <Choice
        label="Status"
        value={query.get('status')}
        options={[
          [null, 'All'],
          ...statuses.map((status) => [status, status[0].toUpperCase() + status.slice(1)] as const),
        ]}
        onChange={(status) => change({ status })}
      />
      <div class="actions">
        {input('name')}
        <Menu label="More filters">
          {inMenu.map((name) => (
            <label class="field">
              {fields[name].title}
              {input(name)}
            </label>
          ))}
          <button class="primary item">Apply</button>
        </Menu>
      </div>
      <div class="applied">
        {Object.entries(fields).map(
          ([name, { title }]) =>
            query.has(name) && (
              <a class="tag" href={href(['jobs'], { ...filters, [name]: null })} title="Remove this filter">
                × {title}: {query.get(name)}
              </a>
            ),
        )}
      </div>
    </form>
  );
}
