import type { VNode } from 'preact';

export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly shape?: 'line' | 'dot' | 'ring' | 'cross';
}

export function Swatch({ colour, shape = 'dot' }: Omit<LegendEntry, 'label'>): VNode {
  return <span class={`swatch ${shape}`} style={{ color: `var(${colour})` }} />;
}

export function Legend({ entries }: { entries: readonly LegendEntry[] }): VNode {
  return (
    <ul class="legend">
      {entries.map(({ label, colour, shape = 'line' }) => (
        <li>
          <Swatch colour={colour} shape={shape} />
          {label}
        </li>
      ))}
    </ul>
  );
}
