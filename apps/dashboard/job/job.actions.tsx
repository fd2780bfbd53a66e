import type { VNode } from 'preact';

import type { Job, Verification } from '#contract';
import { unwrap } from '#contract/client';

import { Menu } from '../components/menu.js';
import { shortId } from '../components/values.js';
import type { Actions } from '../hooks/action.hook.js';
import { isLive } from '../jobs/job.progress.js';
import { href, navigate } from '../shell/routes.js';
import { client } from '../shell/service.js';

interface Download {
  readonly title: string;
  /** Gives the end of the file's name, and its content. */
  load(): Promise<[ending: string, content: Blob]>;
}

const asJson = (value: unknown): Blob =>
  new Blob([JSON.stringify(value, null, 2)], { type: 'application/json' });

/** They are fetched and not linked to, since a link cannot carry the key. */
function downloadsOf(job: Job): Download[] {
  const path = { id: job.id };
  const problem = (resolved: boolean): Promise<Blob> =>
    unwrap(client.GET('/v1/jobs/{id}/problem', { params: { path, query: { resolved } }, parseAs: 'blob' }));
  const downloads: Download[] = [
    { title: 'Job and result (JSON)', load: async () => ['job.json', asJson(job)] },
    {
      title: 'Iterates (CSV)',
      load: async () => [
        'iterates.csv',
        await unwrap(
          client.GET('/v1/jobs/{id}/iterates', {
            params: { path },
            headers: { Accept: 'text/csv' },
            parseAs: 'blob',
          }),
        ),
      ],
    },
    {
      title: 'Document as submitted',
      load: () =>
        problem(false).then((text) => [text.type.includes('json') ? 'problem.json' : 'problem.yaml', text]),
    },
    { title: 'Document with defaults (JSON)', load: async () => ['resolved.json', await problem(true)] },
  ];
  if (!job.result) return downloads;
  const params = { path: { ...path, ...job.result.source } };
  const duals = async (): Promise<[string, Blob]> => [
    'duals.json',
    asJson(await unwrap(client.GET('/v1/jobs/{id}/starts/{start}/iterates/{iteration}/duals', { params }))),
  ];
  return [...downloads, { title: 'Duals of the design (JSON)', load: duals }];
}

async function save(job: Job, download: Download): Promise<void> {
  const [ending, content] = await download.load();
  const link = document.createElement('a');
  link.download = `${(job.name ?? '').replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 60) || 'job'}-${shortId(job.id)}-${ending}`;
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

interface JobActionsProps {
  readonly job: Job;
  readonly actions: Actions;
  readonly onVerified: (verification: Verification) => void;
}

export function JobActions({ job, actions, onVerified }: JobActionsProps): VNode {
  const target = { params: { path: { id: job.id } } };
  const button = (title: string, action: () => Promise<unknown>, style?: string): VNode => (
    <button key={title} class={style} aria-disabled={actions.busy} onClick={() => actions.run(action)}>
      {title}
    </button>
  );
  return (
    <>
      {isLive(job)
        ? button('Cancel', () => unwrap(client.POST('/v1/jobs/{id}/cancel', target)), 'danger')
        : button('Replay', async () =>
            navigate(['jobs', (await unwrap(client.POST('/v1/jobs/{id}/replay', target))).id]),
          )}
      {job.result &&
        button('Verify', async () => onVerified(await unwrap(client.POST('/v1/jobs/{id}/verify', target))))}
      <a class="button" href={href(['jobs', job.id, 'comparison'], { with: job.result?.replay?.of })}>
        Compare
      </a>
      <a class="button" href={href(['editor'], { job: job.id })}>
        Edit a copy
      </a>
      <Menu label="Download">
        {downloadsOf(job).map((download) => button(download.title, () => save(job, download), 'item'))}
      </Menu>
    </>
  );
}
