import { useEffect, useState } from 'preact/hooks';

const darkScheme = matchMedia('(prefers-color-scheme: dark)');

/** For what is painted on a canvas, and so does not follow the style sheet by itself. */
export function useDarkScheme(): boolean {
  const [dark, setDark] = useState(darkScheme.matches);
  useEffect(() => {
    const update = (): void => setDark(darkScheme.matches);
    darkScheme.addEventListener('change', update);
    return () => darkScheme.removeEventListener('change', update);
  }, []);
  return dark;
}

/** The time, renewed every so often. With null it stands still. */
export function useClock(everyMs: number | null): number {
  const [, setTicks] = useState(0);
  useEffect(() => {
    if (everyMs === null) return undefined;
    const timer = setInterval(() => setTicks((ticks) => ticks + 1), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return Date.now();
}
