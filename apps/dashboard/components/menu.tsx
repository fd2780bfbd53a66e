import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/** A button that opens a small panel. Escape, a click elsewhere or the choice of an item closes it. */
export function Menu({ label, children }: { label: string; children: ComponentChildren }): VNode {
  const menu = useRef<HTMLDetailsElement>(null);

  function close(): void {
    menu.current!.open = false;
    menu.current!.querySelector('summary')!.focus();
  }

  useEffect(() => {
    const closeIfOutside = ({ target }: Event): void => {
      if (menu.current && !menu.current.contains(target as Node)) menu.current.open = false;
    };
    const listening = new AbortController();
    for (const type of ['pointerdown', 'focusin'])
      addEventListener(type, closeIfOutside, { signal: listening.signal });
    return () => listening.abort();
  }, []);

  return (
    <details class="menu" ref={menu} onKeyDown={({ key }) => key === 'Escape' && close()}>
      <summary class="button">{label}</summary>
      <div class="panel" onClick={({ target }) => (target as Element).closest('.item') && close()}>
        {children}
      </div>
    </details>
  );
}
