import { useRef, useState } from 'preact/hooks';

export interface Actions {
  readonly busy: boolean;
  readonly error: unknown;
  /** Does nothing while an earlier action is under way, so that a double click counts once. */
  run(action: () => Promise<unknown>): void;
}

export function useActions(): Actions {
  const [state, setState] = useState<{ busy: boolean; error?: unknown }>({ busy: false });
  const underWay = useRef(false);
  function run(action: () => Promise<unknown>): void {
    if (underWay.current) return;
    underWay.current = true;
    setState({ busy: true });
    action()
      .finally(() => (underWay.current = false))
      .then(
        () => setState({ busy: false }),
        (error: unknown) => setState({ busy: false, error }),
      );
  }
  return { busy: state.busy, error: state.error, run };
}
