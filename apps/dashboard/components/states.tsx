import type { ComponentChildren, VNode } from 'preact';

import { ApiError } from '#contract/client';

import type { Resource } from '../hooks/resource.hook.js';

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export function Loading({ label = 'Loading…' }: { label?: string }): VNode {
  return (
    <div class="loading" role="status">
      <span class="spinner" /> {label}
    </div>
  );
}

function explain(error: unknown): string {
  const unreachable = error instanceof TypeError && /fetch|network|load failed|stream/i.test(error.message);
  if (unreachable) return 'The service cannot be reached.';
  return error instanceof Error ? error.message : String(error);
}

export function Failure({ error, retry }: { error: unknown; retry?: () => void }): VNode | null {
  if (!error) return null;
  const refusal = error instanceof ApiError ? error : null;
  return (
    <div class="notice bad" role="alert">
      <div>
        <strong>{explain(error)}</strong>
        {refusal?.faults.map((fault) => (
          <p>
            <code>{fault.parameter ?? fault.pointer}</code> {fault.message}
          </p>
        ))}
        {refusal && refusal.status >= 500 && refusal.problem.requestId && (
          <p>
            The logs know this request as <code>{refusal.problem.requestId}</code>.
          </p>
        )}
      </div>
      {retry && (
        <button class="small" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

/** Shows a resource once it has loaded. If a later load fails, the error stands above what was there. */
export function Loaded<T>({
  resource,
  children,
}: {
  resource: Resource<T>;
  children: (data: T) => ComponentChildren;
}): VNode {
  const { data, error, reload } = resource;
  return (
    <>
      <Failure error={error} retry={reload} />
      {data === undefined ? !error && <Loading /> : children(data)}
    </>
  );
}
