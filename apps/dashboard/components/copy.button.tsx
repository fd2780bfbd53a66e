import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

/** Absent where the browser gives the page no clipboard, as over plain HTTP from another machine. */
export function CopyButton({ label, text }: { label: string; text: () => string }): VNode | null {
  const [outcome, setOutcome] = useState<string | null>(null);
  if (!isSecureContext) return null;
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text()).then(
      () => setOutcome('Copied'),
      () => setOutcome('Not copied'),
    );
  return (
    <button
      type="button"
      class="link copy"
      title={label}
      aria-label={label}
      onClick={copy}
      onBlur={() => setOutcome(null)}
    >
      <span role="status">{outcome ?? 'Copy'}</span>
    </button>
  );
}
