import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId } from 'preact/hooks';

import { href } from '../shell/routes.js';

interface HeaderProps {
  readonly title: string;
  readonly parent?: readonly [title: string, ...path: string[]];
  readonly badge?: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly children?: ComponentChildren;
}

export function PageHeader({ title, parent, badge, actions, children }: HeaderProps): VNode {
  useEffect(() => void (document.title = `${title} · ContEst`), [title]);
  return (
    <header class="page-header">
      <div class="page-title">
        {parent && (
          <a class="parent" href={href(parent.slice(1))}>
            {parent[0]}
          </a>
        )}
        <h1>{title}</h1>
        {badge}
      </div>
      {actions && <div class="actions">{actions}</div>}
      {children && <div class="page-details">{children}</div>}
    </header>
  );
}

interface CardProps {
  readonly title: string;
  readonly hint?: ComponentChildren;
  readonly tools?: ComponentChildren;
  /** The share of a row that it asks for. Cards that share a row grow to fill it. */
  readonly size?: 'narrow' | 'half' | 'wide' | 'full';
  readonly children: ComponentChildren;
}

export function Card({ title, hint, tools, size = 'half', children }: CardProps): VNode {
  const id = useId();
  return (
    <section class={`card ${size}`} aria-labelledby={id}>
      <header>
        <div>
          <h2 id={id}>{title}</h2>
          {hint && <p class="muted">{hint}</p>}
        </div>
        {tools && <div class="actions">{tools}</div>}
      </header>
      {children}
    </section>
  );
}

export function Stat({
  label,
  note,
  children,
}: {
  label: string;
  note?: ComponentChildren;
  children: ComponentChildren;
}): VNode {
  return (
    <div class="stat">
      <dt>{label}</dt>
      <dd class="figure">{children}</dd>
      {note && <dd class="muted">{note}</dd>}
    </div>
  );
}

interface PagerProps {
  readonly path: readonly string[];
  readonly query: URLSearchParams;
  readonly next: string | null;
}

export function Pager({ path, query, next }: PagerProps): VNode | null {
  if (!next && !query.has('cursor')) return null;
  const at = (cursor: string | null): string => href(path, { ...Object.fromEntries(query), cursor });
  return (
    <nav class="actions pager" aria-label="Pages">
      {query.has('cursor') && (
        <a class="button small" href={at(null)}>
          First page
        </a>
      )}
      {next && (
        <a class="button small" href={at(next)}>
          Next page
        </a>
      )}
    </nav>
  );
}
