import { useEffect, useRef, useState } from 'preact/hooks';

export interface Resource<T> {
  /** Kept through a reload, and through a reload that fails. */
  readonly data: T | undefined;
  readonly error: unknown;
  reload(): void;
}

/** The pause before the next load, or null for none. */
type Refresh<T> = (data: T) => number | null;

const retryMs = 3000;
/** However short the pause asked for, a slow load leaves the service this many times as long in peace. */
const restRatio = 3;

/**
 * Loads data, afresh whenever `key` changes. With `refresh` it goes on loading while the tab is in view.
 * A load that is overtaken is aborted, so an old answer never replaces a newer one.
 */
export function useResource<T>(
  key: string,
  load: (signal: AbortSignal) => Promise<T>,
  refresh?: Refresh<T>,
): Resource<T> {
  const [state, setState] = useState<{ key: string; data?: T; error?: unknown }>({ key });
  const [reloads, setReloads] = useState(0);
  const latest = useRef({ load, refresh });
  latest.current = { load, refresh };

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: number | undefined;
    const runIfVisible = (): void =>
      document.hidden
        ? document.addEventListener('visibilitychange', runIfVisible, { once: true, signal })
        : void run();

    async function run(): Promise<void> {
      const began = performance.now();
      let pause: number | null = null;
      try {
        const data = await latest.current.load(signal);
        if (signal.aborted) return;
        setState({ key, data });
        pause = latest.current.refresh?.(data) ?? null;
      } catch (error) {
        if (signal.aborted) return;
        setState((last) => ({ key, data: last.key === key ? last.data : undefined, error }));
        if (latest.current.refresh) pause = retryMs;
      }
      if (pause !== null)
        timer = setTimeout(runIfVisible, Math.max(pause, restRatio * (performance.now() - began)));
    }

    void run();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [key, reloads]);

  const { data, error } = state.key === key ? state : { data: undefined, error: undefined };
  return { data, error, reload: () => setReloads((count) => count + 1) };
}
