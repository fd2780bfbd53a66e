import { useEffect, useMemo, useState } from 'preact/hooks';

import type { Iterate, Job, JobEvent, Start } from '#contract';
import { paginate, unwrap } from '#contract/client';

import { type Resource, useResource } from '../hooks/resource.hook.js';
import { isLive } from '../jobs/job.progress.js';
import { client } from '../shell/service.js';

/** For each start, its total cost at each iteration. */
export type Totals = ReadonlyMap<number, readonly number[]>;

export interface Search {
  readonly starts: readonly Start[];
  readonly iterates: ReadonlyMap<number, readonly Iterate[]>;
  /** Whether there were more iterates than a page should hold. */
  readonly truncated: boolean;
}

export const mostIterates = 20_000;

/** Events can come far faster than charts are worth drawing. */
const drawEveryMs = 250;

interface Streamed {
  readonly state: Partial<Pick<Job, 'status' | 'progress'>>;
  readonly totals: Totals;
  readonly error?: unknown;
}

function absorb({ state, totals }: Streamed, { status, progress, iterates = [] }: JobEvent): Streamed {
  const next = new Map(totals);
  for (const start of new Set(iterates.map((iterate) => iterate.start))) {
    const values = [...(totals.get(start) ?? [])];
    for (const iterate of iterates) if (iterate.start === start) values[iterate.iteration] = iterate.total;
    next.set(start, values);
  }
  return {
    state: { ...state, ...(status === 'running' && { status }), ...(progress && { progress }) },
    totals: next,
  };
}

/** A job, kept up to date by its stream of events until it ends. */
export function useJob(id: string): Resource<Job> & { totals: Totals } {
  const stored = useResource(id, (signal) =>
    unwrap(client.GET('/v1/jobs/{id}', { params: { path: { id } }, signal })),
  );
  const [streamed, setStreamed] = useState<Streamed>({ state: {}, totals: new Map() });
  const live = stored.data !== undefined && isLive(stored.data);

  useEffect(() => {
    if (!live) return undefined;
    const controller = new AbortController();
    const arrived: JobEvent[] = [];
    const drawing = setInterval(() => {
      const events = arrived.splice(0);
      if (events.length > 0) setStreamed((last) => events.reduce(absorb, last));
    }, drawEveryMs);
    async function follow(): Promise<void> {
      for await (const event of client.events(id, { signal: controller.signal })) {
        arrived.push(event);
        // The events do not say when it started.
        if (event.status === 'running' && stored.data?.startedAt === null) break;
      }
      stored.reload();
    }
    setStreamed((last) => ({ ...last, error: undefined }));
    follow().catch(
      (error: unknown) => controller.signal.aborted || setStreamed((last) => ({ ...last, error })),
    );
    return () => {
      controller.abort();
      clearInterval(drawing);
    };
  }, [stored.data]);

  const data = useMemo(
    () => (live ? { ...stored.data!, ...streamed.state } : stored.data),
    [stored.data, streamed.state],
  );
  return {
    data,
    error: stored.error ?? (live ? streamed.error : undefined),
    reload: stored.reload,
    totals: streamed.totals,
  };
}

async function loadSearch({ id, result }: Job, signal: AbortSignal): Promise<Search> {
  const [path, limit] = [{ id }, 1000];
  const starts: Start[] = [];
  for await (const start of paginate((cursor) =>
    client.GET('/v1/jobs/{id}/starts', { params: { path, query: { cursor, limit } }, signal }),
  ))
    starts.push(start);

  const iterates = new Map<number, Iterate[]>();
  async function collect(start?: number): Promise<boolean> {
    let loaded = 0;
    for await (const iterate of paginate((cursor) =>
      client.GET('/v1/jobs/{id}/iterates', { params: { path, query: { cursor, limit, start } }, signal }),
    )) {
      if (++loaded > mostIterates) return true;
      if (!iterates.has(iterate.start)) iterates.set(iterate.start, []);
      iterates.get(iterate.start)![iterate.iteration] = iterate;
    }
    return false;
  }
  const truncated = await collect();
  if (truncated && result) await collect(result.source.start);
  return { starts, iterates, truncated };
}

/** A job's starts and their iterates, loaded again and again while it runs, and once more when it ends. */
export function useSearch(job: Job): Resource<Search> {
  const search = useResource(
    job.id,
    (signal) => loadSearch(job, signal),
    () => (isLive(job) ? 1000 : null),
  );
  const [liveAtFirst] = useState(isLive(job));
  useEffect(() => {
    if (liveAtFirst && !isLive(job)) search.reload();
  }, [isLive(job)]);
  return search;
}
