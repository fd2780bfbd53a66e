import { until } from '../../support/index.js';

/** Everything about a job that must not depend on who ran it, or on what went wrong meanwhile. */
export async function recordOf(api, stack, id) {
  const { status, error, result } = await api.ended(id);
  const starts = await api.all(`/v1/jobs/${id}/starts`);
  return {
    status,
    error,
    result: result && { ...result, timing: null },
    history: (await api.all(`/v1/jobs/${id}/history`)).map((entry) => entry.status),
    starts: starts.map((start) => ({ ...start, attempts: null })),
    iterates: await api.all(`/v1/jobs/${id}/iterates`),
    duals: await stack.query(
      'SELECT start, iteration, md5(packed) FROM iterate_duals WHERE job_id = $1 ORDER BY 1, 2',
      [id],
    ),
  };
}

export function untilJob(api, id, holds) {
  return until(async () => holds((await api.get(`/v1/jobs/${id}`)).body), `job ${id} to satisfy ${holds}`);
}

/** The value of one sample on a Prometheus page. */
export function sample(page, name) {
  const line = page.split('\n').find((text) => text.startsWith(`${name} `));
  return line === undefined ? undefined : Number(line.slice(name.length));
}
