import type { ComponentChildren, VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef, useState } from 'preact/hooks';

import { Empty, Failure } from '../components/states.js';
import { EditorPage } from '../editor/editor.page.js';
import { ComparisonPage } from '../job/comparison.page.js';
import { JobPage } from '../job/job.page.js';
import { JobsPage } from '../jobs/jobs.page.js';
import { TunerPage } from '../tuners/tuner.page.js';
import { TunersPage } from '../tuners/tuners.page.js';
import { KeyForm } from './key.form.js';
import { href, type Route, useRoute } from './routes.js';
import { access } from './service.js';

const sections = { jobs: 'Jobs', tuners: 'Tuners', editor: 'Editor' };

function pageOf({ path: [section = 'jobs', id, view], query }: Route): VNode {
  if (section === 'editor') return <EditorPage query={query} />;
  if (section === 'tuners') return id ? <TunerPage name={id} query={query} /> : <TunersPage query={query} />;
  if (section === 'jobs' && !id) return <JobsPage query={query} />;
  if (section === 'jobs' && !view) return <JobPage id={id} />;
  if (section === 'jobs' && view === 'comparison')
    return <ComparisonPage id={id} other={query.get('with')} />;
  return (
    <Empty title="There is no such page">
      <a href={href(['jobs'])}>Go to the jobs</a>
    </Empty>
  );
}

function Boundary({ children }: { children: ComponentChildren }): VNode {
  const [error, reset] = useErrorBoundary();
  return error ? <Failure error={error} retry={reset} /> : <>{children}</>;
}

function useAccessChanges(): void {
  const [, setChanges] = useState(0);
  useLayoutEffect(() => {
    const update = (): void => setChanges((changes) => changes + 1);
    access.addEventListener('change', update);
    return () => access.removeEventListener('change', update);
  }, []);
}

export function App(): VNode {
  const route = useRoute();
  const place = route.path.join('/');
  const main = useRef<HTMLElement>(null);
  const shown = useRef(place);
  useAccessChanges();

  // A new page starts at its top, for the eye and for the keyboard.
  useLayoutEffect(() => {
    if (shown.current !== place) main.current?.focus({ preventScroll: true });
    shown.current = place;
    scrollTo(0, 0);
  }, [place]);

  return (
    <>
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="bar">
        <a class="brand" href={href(['jobs'])}>
          <img src="assets/icon.svg" alt="" width="24" height="24" />
          <span>ContEst</span>
        </a>
        <nav aria-label="Main">
          {Object.entries(sections).map(([section, title]) => (
            <a
              href={href([section])}
              aria-current={section === (route.path[0] ?? 'jobs') ? 'page' : undefined}
            >
              {title}
            </a>
          ))}
          <a href="docs">API</a>
        </nav>
        {access.key && (
          <button class="small" onClick={() => access.setKey(null)}>
            Forget key
          </button>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        {access.needsKey ? <KeyForm /> : <Boundary key={`${place} ${access.key}`}>{pageOf(route)}</Boundary>}
      </main>
    </>
  );
}
