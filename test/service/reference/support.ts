import { expect, it } from 'vitest';

import { expectReference, referenceCases } from '../../reference/cases.js';
import { type Backend, useService } from '../../support/index.js';

/** Each case must give its reference values over HTTP, and then pass the service's own verification. */
export function holdToReference(parts: string[], backend: Backend = 'postgres') {
  const service = useService({ backend, env: { CONTEST_THREADS: '2' } });
  it.for(referenceCases(...parts))('$name', { timeout: 900_000 }, async ({ document, expect: checks }) => {
    const job = await service.api.ended((await service.api.submit(document)).id, 880);
    expect(job).toMatchObject({ status: 'succeeded', error: null });
    expectReference(job.result, checks);
    const { body } = await service.api.post(`/v1/jobs/${job.id}/verify`);
    expect(body.checks.filter(({ passed }) => !passed)).toEqual([]);
    expect(body.verified).toBe(true);
  });
}
